// Whether the results match the controls. Those that lag for long enough to notice are faded.

import { byId } from "./dom.js";

const NOTICEABLE_MS = 600;
let timer = null;

/** "working", "awaited" (heavy panels), "refining" (bands), "ready" or "stale" (refused). */
export function mark(state, { progressed = false } = {}) {
  const results = byId("results");
  const isCurrent = state === "ready" || state === "refining";
  results.dataset.state = state;
  if (isCurrent || progressed) {
    clearTimeout(timer);
    timer = null;
    results.classList.remove("late");
  }
  if (!isCurrent) timer ??= setTimeout(() => results.classList.add("late"), NOTICEABLE_MS);
}
