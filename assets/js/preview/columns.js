// @ts-check
// Choices about a file's columns: the role of each, units, and how numbers and dates are written.

import { el } from "../dom.js";
import { tr } from "../setup.js";
import { named, select, ticks } from "./fields.js";

/** @import { Role, Section } from "../../../types/preview" */

/**
 * Folded, unless the table cannot be used and no answer is waiting.
 * @param {Section} section
 */
export function columnChoices(section) {
  const { answer, preview, unfolded } = section;
  const name = named(section, "columns");
  const waiting = [answer.preview, ...(answer.joined ?? [])].some((file) => file?.questions.some((each) => each.rows || each.answers.length));
  const open = unfolded.has(name) || (Boolean(answer.fault) && !waiting);
  const onclick = () => unfolded[fold.open ? "delete" : "add"](name);
  const choose = (/** @type {Parameters<Section["choose"]>[0]} */ changes) => {
    unfolded.add(name);
    section.choose(changes);
  };
  const own = { ...section, choose };
  const fields = [
    answer.roles.filter((role) => !role.many).map((role) => roleChoice(own, role)),
    answer.roles.filter((role) => role.weighed && preview.columns[role.name].length).map((r) => unitChoice(own, r)),
    writingChoices(own),
    answer.roles.filter((role) => role.many).map((role) => roleChoice(own, role)),
  ];
  const summary = el("summary", { onclick }, tr("Change the columns or the units"));
  const fold = el("details", { open }, summary, el("div.pickers", {}, fields));
  return fold;
}

/**
 * @param {Section} section
 * @param {Role} role
 */
function roleChoice(section, { name, label, required, many }) {
  const { preview, upload, choose } = section;
  const chosen = preview.columns[name];
  /** @type {[number, string][]} */
  const options = preview.headers.map((header, index) => [index, `${index + 1}. ${header}`]);
  const pick = (/** @type {number[]} */ positions) => {
    // A column plays one role, so it leaves the one that it had.
    const others = (upload.columns ?? []).map(([role, held]) => [role, held.filter((at) => !positions.includes(at))]);
    choose({ columns: Object.entries({ ...Object.fromEntries(others), [name]: positions }) });
  };
  if (many) return ticks(named(section, name), label, options, chosen, pick);
  options.unshift([-1, required ? tr("Choose a column") : tr("Not used")]);
  return select(named(section, name), label, options, chosen[0] ?? -1, (index) => pick(index < 0 ? [] : [index]));
}

/**
 * @param {Section} section
 * @param {Role} role
 */
function unitChoice(section, { name, label }) {
  const units = section.upload.units ?? [];
  const chosen = units.find(([role]) => role === name)?.[1] ?? "";
  /** @type {[string, string][]} */
  const options = [
    ["", tr("As the file says")],
    ["kg", tr("Kilograms")],
    ["t", tr("Tonnes")],
    ["kt", tr("Thousand tonnes")],
    ["lb", tr("Pounds")],
  ];
  return select(named(section, `unit-${name}`), tr("Unit: {column}", { column: label }), options, chosen, (unit) => {
    const others = units.filter(([role]) => role !== name);
    section.choose({ units: unit ? [...others, [name, unit]] : others });
  });
}

/** @param {Section} section */
function writingChoices(section) {
  const { preview, upload, choose } = section;
  /** @type {["." | "," | null, string][]} */
  const marks = [
    [null, tr("Detect")],
    [".", tr("Point (1.5)")],
    [",", tr("Comma (1,5)")],
  ];
  /** @type {[boolean | null, string][]} */
  const orders = [
    [null, tr("Detect")],
    [true, tr("Day first (31/01)")],
    [false, tr("Month first (01/31)")],
  ];
  return [
    preview.relevant.includes("decimal") &&
      select(named(section, "decimal"), tr("Decimal mark"), marks, upload.decimal ?? null, (decimal) =>
        choose({ decimal }),
      ),
    preview.relevant.includes("day_first") &&
      select(named(section, "dates"), tr("Order in dates"), orders, upload.day_first ?? null, (day_first) =>
        choose({ day_first }),
      ),
  ];
}
