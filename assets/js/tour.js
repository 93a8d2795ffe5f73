// The guided tour: it lights one part of the page at a time, and leaves the page usable.

import { button, byId, el, fill } from "./dom.js";
import { tr } from "./setup.js";

const stops = () => [
  [
    "#header nav",
    tr("Each tab asks one question of one model. Your settings stay as you move between them."),
  ],
  ["#answer .sentence", tr("The answer comes first, in a sentence and a few figures.")],
  [
    "#pane",
    tr(
      "Drag a slider, or type a value beside it: the answer follows. A mark shows the paper's value, and Reset brings it back.",
    ),
  ],
  ["#views", tr("These views give the detail. Each chart's arrow downloads its image or its numbers.")],
  [
    "#answer .origins",
    tr("The badge says where the numbers come from. Open it for the detail, the method and its limits."),
  ],
  [
    "#header .tools",
    tr("Name your options and compare them, share a link or its QR code, and print a one-page Brief or the full Report."),
  ],
];

export function startTour() {
  byId("tour")?.remove();
  const opener = document.activeElement;
  const card = el("div", { id: "tour", role: "dialog", "aria-label": tr("Guided tour") });
  const unlight = () => document.querySelector(".toured")?.classList.remove("toured");
  const end = () => {
    unlight();
    card.remove();
    opener.focus();
  };
  function visit(index) {
    const all = stops();
    const [selector, text] = all[index];
    const isLast = index === all.length - 1;
    const target = document.querySelector(selector);
    unlight();
    target?.classList.add("toured");
    target?.scrollIntoView({ block: "nearest" });
    card.classList.toggle("high", selector === "#pane");
    const next = button(
      isLast ? tr("Finish") : tr("Next"),
      () => (isLast ? end() : visit(index + 1)),
      "main",
      { "aria-describedby": "tour-text" },
    );
    const back = index > 0 && button(tr("Back"), () => visit(index - 1));
    const count = el("span.note", {}, `${index + 1} / ${all.length}`);
    fill(
      card,
      el("p", { id: "tour-text" }, text),
      el("div.buttons", {}, count, !isLast && button(tr("Close"), end, "quiet"), back, next),
    );
    next.focus();
  }
  card.addEventListener("keydown", ({ key }) => key === "Escape" && end());
  document.body.append(card);
  visit(0);
}
