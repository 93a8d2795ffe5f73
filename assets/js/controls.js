// Binds the Mantine controls that Dash draws to the state.

import { act } from "./actions.js";
import { warn } from "./alerts.js";
import { byId, chooseFile } from "./dom.js";
import { load } from "./libraries.js";
import { readNumber } from "./numbers.js";
import { sendFile } from "./server.js";
import { change, current, session, setField, valuesOf } from "./session.js";
import { language, setup, tr } from "./setup.js";
import { isSteered, steer } from "./steering.js";
import { uploadStep } from "./uploads.js";

const PLACES = ["controls", "toolbar"];
const BOXES = ".control:is(.number, .slider, .textbox) input";
const TYPING_PAUSE_MS = 600;
const REDRAW_PATIENCE_MS = 4000;
const widgets = new Map(); // what each widget holds, to tell a user's change from an echo of ours
let bindings = {};
let boundTab = null;
let signatures = [];
let asked = { ticket: 0 };

const setProps = (id, props) => dash_clientside.set_props(id, props);
const inBox = (value) => value.toLocaleString(language(), { maximumFractionDigits: 20, useGrouping: false });
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** The label of the control, or of the table's cell, behind a path such as "events[0].year". */
export function labelOf(path) {
  const field = path.replace(/\[(\d+)\]/g, ".$1");
  const [, table, row, key] = field.match(/^(.+)\.(\d+)\.(\w+)$/) ?? [];
  const { label, columns } = bindings[field] ?? bindings[table] ?? {};
  if (bindings[field] || !columns?.[key]) return label;
  return tr("{table}, row {row}, column “{column}”", {
    table: label,
    row: Number(row) + 1,
    column: columns[key],
  });
}

/** Redraw the controls if they are no longer the right ones, and otherwise update what they show. */
export function syncControls(wanted) {
  if (!same(wanted.signatures, signatures)) return askForControls();
  clearTimeout(asked.timer);
  asked = { ticket: asked.ticket + 1 };
  for (const place of PLACES) byId(place).inert = false;
  for (const [field, value] of Object.entries(wanted.shown)) show(field, value);
  byId("page").dataset.controls = "ready";
}

function askForControls() {
  clearTimeout(asked.timer);
  // Dash does not say when a callback fails, so ask again until it answers.
  const timer = setTimeout(askForControls, REDRAW_PATIENCE_MS);
  asked = { ticket: asked.ticket + 1, revision: session.revision, timer };
  byId("page").dataset.controls = "awaited";
  setProps("to-draw", { data: { ...current(), language: language(), ticket: asked.ticket } });
}

addEventListener("kayar:drawn", async ({ detail: drawn }) => {
  if (drawn.ticket !== asked.ticket) return;
  clearTimeout(asked.timer);
  if (Object.values(drawn.bindings ?? {}).some(({ kind }) => kind === "grid")) {
    const loaded = await load("grid");
    warn("grid", ...(loaded ? [] : [tr("The table editor did not arrive. Kayar is trying again.")]));
    if (drawn.ticket !== asked.ticket) return;
    if (!loaded) return void (asked.timer = setTimeout(askForControls, REDRAW_PATIENCE_MS));
  }
  if (asked.revision !== session.revision) return setTimeout(askForControls);
  if (drawn.problem) return warn("report", drawn.problem);
  const focused = describe(document.activeElement);
  const scrolled = byId("controls").scrollTop;
  const redrawn = PLACES.filter((_, index) => drawn.signatures[index] !== signatures[index]);
  ({ bindings, signatures } = drawn);
  const opening = boundTab !== session.tab;
  boundTab = session.tab;
  for (const [field, value] of Object.entries(drawn.shown)) {
    const place = document
      .querySelector(`[data-field="${CSS.escape(field)}"]`)
      ?.closest("#controls, #toolbar");
    show(field, value, { alreadyThere: !place || redrawn.includes(place.id) });
  }
  PLACES.forEach((place, index) => {
    byId(place).inert = false;
    if (redrawn.includes(place)) setProps(place, { children: drawn.parts[index] });
  });
  requestAnimationFrame(() =>
    setTimeout(() => {
      byId("controls").scrollTop = scrolled;
      if (opening && matchMedia("(max-width: 720px)").matches) showFirstSlider();
      if (focused && document.activeElement === document.body) document.querySelector(focused)?.focus();
      byId("page").dataset.controls = "ready";
    }),
  );
});

/** A phone's sheet has room for a control or two, and opens on one that moves the chart. */
function showFirstSlider() {
  const sheet = byId("controls");
  const slider = [...sheet.querySelectorAll(".slider")].find(
    (found) => !found.closest("details:not([open])"),
  );
  const [own, room] = [slider ?? sheet, sheet].map((element) => element.getBoundingClientRect());
  if (own.bottom > room.bottom) sheet.scrollTop += own.top - room.top - 6;
}

/** A selector that finds this control again after a redraw. */
function describe(element) {
  const { action, argument } = element.dataset;
  if (action) return `[data-action="${CSS.escape(action)}"][data-argument="${CSS.escape(argument)}"]`;
  const field = element.closest("[data-field]")?.dataset.field;
  const part = element.matches("[type=radio]") ? "input:checked" : "input:not([type=hidden]), button";
  return field && `[data-field="${CSS.escape(field)}"] :is(${part})`;
}

function show(field, value, { alreadyThere = false, except = null } = {}) {
  const { kind, options, range } = bindings[field];
  const position = (item) => String(options.indexOf(item));
  const put = (key, id, prop, held) => {
    if (key === except || (!alreadyThere && same(widgets.get(key), held))) return;
    widgets.set(key, JSON.parse(JSON.stringify(held)));
    if (!alreadyThere) setProps(id, { [prop]: held });
  };
  const putValue = (key, held) => put(key, { control: key }, "value", held);
  if (kind === "slider") {
    putValue(field, Math.min(Math.max(value, range[0]), range[1]));
    putValue(`${field}:box`, value);
  } else if (kind === "choice") putValue(field, options.includes(value) ? position(value) : null);
  else if (kind === "several") putValue(field, options.filter((item) => value?.includes(item)).map(position));
  else if (kind === "switch") put(field, { switch: field }, "checked", Boolean(value));
  else if (kind === "grid") put(field, { grid: field }, "rowData", value ?? []);
  else if (kind !== "upload") putValue(field, value ?? "");
}

/** The state's value for what a widget holds; undefined while it is half typed. */
function read({ kind, options, optional }, held) {
  if (kind === "choice") return held === null ? undefined : options[held];
  if (kind === "several") return options.filter((_, index) => held.includes(String(index)));
  if (kind !== "number" && kind !== "slider") return held;
  if (held === "" || held === null) return optional ? null : undefined;
  const value = readNumber(held);
  return typeof value === "number" ? value : undefined;
}

function edited(rows, cells) {
  const copy = rows.map((row) => ({ ...row }));
  for (const { rowIndex, colId, data } of cells ?? []) copy[rowIndex][colId] = data[colId];
  return copy;
}

function changed(key, sent) {
  const field = key.replace(/:box$/, "");
  const binding = boundTab === session.tab && bindings[field];
  if (!binding) return;
  const held = binding.kind === "grid" ? edited(widgets.get(key), sent) : sent;
  if (same(widgets.get(key), held)) return;
  widgets.set(key, held);
  const value = read(binding, held);
  if (value === undefined) return;
  if (binding.action) return act(binding.action, value);
  const dragged = binding.kind === "slider" && key === field;
  warn("open");
  warn("request");
  setField(field, value, { stage: dragged ? "drag" : "rest", move: dragged ? field : null });
  if (dragged) followInBox(field, value);
  else if (binding.kind === "slider") show(field, value, { except: key });
}

addEventListener("kayar:changed", ({ detail: triggered }) => {
  for (const { prop_id: name, value } of triggered) {
    if (!name.startsWith("{") || value === undefined) continue;
    const id = name.slice(0, name.lastIndexOf("."));
    const [key] = Object.values(JSON.parse(id));
    if (!byId(id)?.matches(BOXES) && !isSteered(key)) changed(key, value);
  }
});

steer((field) => bindings[field], changed, (field, value) => setProps({ control: field }, { value }));

// A box counts at a pause in the typing, on Enter, or when it is left. Mantine's own pause would lose what
// was typed just before a click, and bring back what was undone just after.
function startTyping({ target: box }) {
  if (!box.matches(BOXES)) return;
  clearTimeout(box.pause);
  box.typedIn = true;
  box.pause = setTimeout(() => readBox(box), TYPING_PAUSE_MS);
}

function finishTyping({ target: box }) {
  if (!box.typedIn) return;
  clearTimeout(box.pause);
  box.typedIn = false;
  if (!readBox(box)) change({}, { recorded: false }); // puts the value in force back
}

/** False if the box holds no usable value. */
function readBox(box) {
  const { field } = box.closest("[data-field]").dataset;
  const binding = bindings[field];
  if (!binding) return true;
  const held = binding.kind === "textbox" ? box.value : (readNumber(box.value) ?? "");
  changed(JSON.parse(box.id).control, held);
  return read(binding, held) !== undefined;
}

/** Mantine drops the other language's decimal mark from a pasted number, so that 2.5 would become 25. */
function pasteNumber(event) {
  const isNumberBox = event.target.matches(".mantine-NumberInput-input");
  const value = isNumberBox && event.cancelable && event.data?.length > 1 && readNumber(event.data);
  if (typeof value !== "number" || inBox(value) === event.data) return;
  event.preventDefault();
  document.execCommand("insertText", false, inBox(value));
}

document.addEventListener("beforeinput", pasteNumber);
document.addEventListener("input", startTyping);
document.addEventListener("focusout", finishTyping);
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter") finishTyping(event);
  else if (event.key === "ArrowUp" || event.key === "ArrowDown") startTyping(event);
});

/** Writing through Dash costs as much as drawing a chart, so Dash hears of it when the drag ends. */
function followInBox(field, value) {
  const box = document.querySelector(`[data-field="${CSS.escape(field)}"] .slider-head input`);
  box.value = inBox(value);
  clearTimeout(box.catchUp);
  box.catchUp = setTimeout(function catchUp() {
    if (session.pointerDown && document.activeElement !== box) box.catchUp = setTimeout(catchUp, 50);
    else if (box.isConnected) show(field, widgets.get(field), { except: field });
  }, 50);
}

document.addEventListener("click", ({ target }) => {
  const { action, argument, file, source, upload, step } =
    target.closest("[data-action], [data-upload]")?.dataset ?? {};
  if (upload) uploadStep(upload, step);
  else if (file) {
    chooseFile(async (chosen) => {
      const kept = await sendFile("file", chosen, setup.limits.upload);
      if (kept) act(action, kept.file);
    });
  } else if (action) act(action, source ? (valuesOf(source) ?? {}) : JSON.parse(argument));
});
