// @ts-check
// Presenting: one panel at a time fills the screen, and the answer can be hidden until the room has guessed.

import { button, el, refill } from "./dom.js";
import { language, tr } from "./setup.js";

/** @type {Record<string, number>} */
const STEPS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }; // a clicker sends the page keys
const modes = document.documentElement.classList;
const panels = () => /** @type {HTMLElement[]} */ ([...document.querySelectorAll("#panels > .panel")]);
/** @type {HTMLElement | undefined} */
let chosen;

export const presenting = () => modes.contains("presenting");

/** @param {boolean} on */
export function present(on) {
  modes.toggle("presenting", on);
  // Large type still helps where full screen is refused.
  if (on) document.documentElement.requestFullscreen?.().catch(() => {});
  else {
    modes.remove("veiled", "alone", "pane-folded");
    if (document.fullscreenElement) document.exitFullscreen();
  }
  scrollTo(0, 0);
  showStage();
  dispatchEvent(new Event("kayar:presenting"));
}

/**
 * Present this panel; if it is presented already, take away what surrounds it, or bring that back.
 * @param {HTMLElement} panel
 */
export function enlarge(panel) {
  chosen = panel;
  if (presenting()) modes.toggle("alone");
  else present(true);
}

/** @param {number} by */
function step(by) {
  const all = panels();
  chosen = all.at((all.findIndex((panel) => panel === chosen) + by) % all.length);
  showStage();
}

function toggleVeil() {
  modes.toggle("veiled");
  showStage();
}

/** Call it whenever the panels have changed. */
export function showStage() {
  const all = panels();
  if (!chosen?.isConnected) chosen = all.find(({ dataset }) => dataset.kind === "chart") ?? all[0];
  for (const panel of all) panel.classList.toggle("spot", presenting() && panel === chosen);
  const place = `${all.indexOf(chosen) + 1} / ${all.length}`;
  const veiled = modes.contains("veiled");
  const focused = document.activeElement?.id ?? "";
  refill(document.getElementById("stage"), presenting() && [language(), place, veiled], () => {
    if (!presenting()) return [];
    const veil = veiled ? tr("Show the answer") : tr("Hide the answer");
    return [
      all.length > 1 && [
        button("‹", () => step(-1), "plain", { id: "previous-chart", "aria-label": tr("Previous chart") }),
        el("span.note", {}, place),
        button("›", () => step(1), "plain", { id: "next-chart", "aria-label": tr("Next chart") }),
      ],
      button(veil, toggleVeil, veiled ? "main" : "plain", { id: "veil" }),
    ];
  });
  if (document.activeElement === document.body) document.getElementById(focused)?.focus();
}

document.addEventListener(
  "fullscreenchange",
  () => !document.fullscreenElement && presenting() && present(false),
);
document.addEventListener("keydown", (event) => {
  const target = /** @type {Element} */ (event.target);
  if (!presenting() || target.closest("input[type=text], input:not([type]), dialog")) return;
  if (event.key === "Escape") return present(false);
  const inControl = event.key.startsWith("Arrow") && target.closest(".control, .scroller");
  if (!(event.key in STEPS) || inControl || event.altKey) return;
  event.preventDefault();
  step(STEPS[event.key]);
});
