// Building elements. Text only ever goes in as text, so users' names cannot become markup.

export const byId = (id) => document.getElementById(id);

/** el("p.note", {title: "…", onclick}, "text", child) */
export function el(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(Boolean));
  return element;
}

/** Refill only when `content` has changed, so that focus and selection survive a redraw. */
export function refill(element, content, build) {
  const key = JSON.stringify(content);
  if (element.filledWith !== key) fill(element, build());
  element.filledWith = key;
}

/** While `held`, the elements may grow but not shrink, so that what is under them stays put during a drag. */
export function holdHeight(elements, held) {
  const heights = elements.map((element) => (held ? `${element.offsetHeight}px` : ""));
  elements.forEach((element, index) => (element.style.minHeight = heights[index]));
}

export const button = (label, onclick, look = "plain", attributes = {}) =>
  el(`button.button.${look}`, { type: "button", onclick, ...attributes }, label);

export function chooseFile(use) {
  byId("file-chooser")?.remove();
  const input = el("input", { id: "file-chooser", type: "file", hidden: true });
  input.addEventListener("change", () => input.files[0] && use(input.files[0]));
  document.body.append(input);
  input.click();
}
