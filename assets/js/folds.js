// Folded groups of controls keep their state across redraws and reloads.

import { byId } from "./dom.js";
import { session } from "./session.js";
import { memory } from "./setup.js";

const foldMemory = memory("sessionStorage", "folds");
const folds = foldMemory.read() ?? {};
const foldKey = (details) => `${session.tab} ${details.dataset.fold}`;
document.addEventListener(
  "toggle",
  ({ target }) => {
    if (!target.dataset.fold) return;
    folds[foldKey(target)] = target.open;
    foldMemory.write(folds);
  },
  true,
);

export function watchFolds() {
  const restore = () => {
    for (const details of document.querySelectorAll("details[data-fold]")) {
      if (details.restoredAs !== foldKey(details))
        details.open = folds[foldKey(details)] ?? "open" in details.dataset;
      details.restoredAs = foldKey(details);
    }
  };
  const changes = { childList: true, subtree: true, attributeFilter: ["data-fold"] };
  for (const place of ["controls", "toolbar"]) new MutationObserver(restore).observe(byId(place), changes);
}
