// The user's work: each tab's values and their history. The server keeps none of it.

import { memory } from "./setup.js";

const HISTORY_STEPS = 100;
const SAME_MOVE_MS = 700;
const store = memory("sessionStorage", "work:1");
const work = { tabs: {}, past: {}, future: {}, ...store.read() };
const listeners = [];
let lastMove = {};

export const session = { tab: null, revision: 0, pointerDown: false };

export const valuesOf = (tab = session.tab) => work.tabs[tab];
export const allValues = () => work.tabs;
export const current = () => ({ tab: session.tab, values: valuesOf() });
export const remember = () => store.write(work);

/** `listener(tab, stage)`: the stage is "drag" for a slider, and otherwise "rest". */
export const onChange = (listener) => listeners.push(listener);

/** Set a tab's values. Changes that share a `move` and follow closely are one step of its history. */
export function replace(values, { tab = session.tab, stage = "rest", move = null, recorded = true } = {}) {
  const before = work.tabs[tab];
  if (recorded && before && JSON.stringify(before) !== JSON.stringify(values)) {
    const continues =
      move && move === lastMove.move && (lastMove.held || Date.now() - lastMove.at < SAME_MOVE_MS);
    if (!continues) work.past[tab] = [...(work.past[tab] ?? []), before].slice(-HISTORY_STEPS);
    work.future[tab] = [];
    lastMove = { move, at: Date.now(), held: session.pointerDown };
  }
  work.tabs[tab] = values;
  if (tab === session.tab) session.revision += 1;
  if (stage === "rest") remember();
  for (const listener of listeners) listener(tab, stage);
}

export const change = (changes, options = {}) => replace({ ...valuesOf(options.tab), ...changes }, options);

/** Set one field, such as "events.0.year". */
export function setField(field, value, options) {
  const values = JSON.parse(JSON.stringify(valuesOf()));
  const steps = field.split(".");
  const last = steps.pop();
  steps.reduce((parent, step) => (parent[step] ??= {}), values)[last] = value;
  replace(values, options);
}

export const canTravel = (direction) => Boolean(work[direction][session.tab]?.length);

/** Undo is travel("past"), and redo is travel("future"). */
export function travel(direction) {
  if (!canTravel(direction)) return;
  (work[direction === "past" ? "future" : "past"][session.tab] ??= []).push(valuesOf());
  lastMove = {};
  replace(work[direction][session.tab].pop(), { recorded: false });
}

addEventListener("pagehide", remember);
addEventListener("pointerdown", () => (session.pointerDown = true), true);
for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(
    type,
    () => {
      session.pointerDown = false;
      if (lastMove.held) lastMove = { ...lastMove, held: false, at: Date.now() - SAME_MOVE_MS + 100 };
    },
    true,
  );
}
