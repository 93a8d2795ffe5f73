// @ts-check
// A small menu that drops from an icon. It closes on a choice, on Escape, and when the user goes elsewhere.

import { el } from "./dom.js";

/**
 * @param {string} look
 * @param {string} label
 * @param {HTMLElement[]} items
 */
export const menu = (look, label, items) =>
  el(
    `details.menu.${look}`,
    {},
    el("summary.button.quiet.icon", { title: label, "aria-label": label }),
    el("div", {}, items),
  );

/** @param {Event} event */
function closeMenus(event) {
  const target = /** @type {Element} */ (event.target);
  for (const open of document.querySelectorAll("details.menu[open]")) {
    const inside = open.contains(target);
    const leaves = event.type === "keydown" || (event.type === "click" && target.closest("button"));
    if (inside && !leaves) continue;
    open.removeAttribute("open");
    if (inside) open.querySelector("summary")?.focus();
    if (event.type === "keydown") event.preventDefault(); // Escape would close a dialog too
  }
}

document.addEventListener("click", closeMenus);
document.addEventListener("focusin", closeMenus);
document.addEventListener("keydown", (event) => event.key === "Escape" && closeMenus(event));
