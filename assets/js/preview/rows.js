// @ts-check
// Choices about a file's rows: its sheet, the stock or fleet to pick, the months and the period.

import { el } from "../dom.js";
import { tr } from "../setup.js";
import { named, numberBox, select, ticks } from "./fields.js";

/** @import { Pick, Section } from "../../../types/preview" */

const MOST_TICKS = 60;

/** @param {Section} section */
export function rowChoices(section) {
  const { preview, upload, choose } = section;
  const bears = (/** @type {keyof typeof upload} */ name) => preview.relevant.includes(name) || upload[name];
  return el(
    "div.pickers",
    {},
    preview.sheets.length > 1 && sheetChoice(section),
    preview.picks.filter((pick) => !pick.asked).map((pick) => pickChoice(section, pick)),
    preview.relevant.includes("months") && monthChoices(section),
    bears("step") && stepChoice(section),
    bears("absent") && absentChoice(section),
    upload.repeated?.map(([role, way]) => repeatChoice(section, role, way)),
    bears("main_species") &&
      numberBox(
        named(section, "main_species"),
        tr("Species to keep apart"),
        upload.main_species,
        { placeholder: tr("Automatic"), min: 1, max: 1000, step: 1 },
        (main_species) => choose({ main_species }),
      ),
    bears("raising") &&
      numberBox(
        named(section, "raise"),
        tr("Fleet's trips for each trip sampled"),
        upload.raising,
        { placeholder: tr("None given"), min: 0.001, max: 1e6, step: "any" },
        (raising) => choose({ raising }),
      ),
  );
}

/** @param {Section} section */
function sheetChoice(section) {
  const { preview, choose } = section;
  /** @type {[string | null, string][]} */
  const sheets = preview.sheets.map((name) => [name, name]);
  return select(named(section, "sheet"), tr("Sheet"), sheets, preview.sheet, (sheet) =>
    choose({ sheet, columns: [], where: [], summed: [], apart: [], units: [], repeated: [] }),
  );
}

/**
 * @param {Section} section
 * @param {Pick} pick
 */
export function pickChoice(section, pick) {
  const { upload, unfolded, choose } = section;
  const name = named(section, `pick-${pick.header}`);
  const without = (/** @type {string[]} */ headers = []) => headers.filter((other) => other !== pick.header);
  const set = (/** @type {string[]} */ values, way = "") =>
    choose({
      where: [
        ...(upload.where ?? []).filter(([header]) => header !== pick.header),
        ...values.map((value) => /** @type {[string, string]} */ ([pick.header, value])),
      ],
      summed: [...without(upload.summed), ...(way === "sum" ? [pick.header] : [])],
      apart: [...without(upload.apart), ...(way === "apart" ? [pick.header] : [])],
    });
  /** @type {[string, string][]} */
  const values = pick.values.map((value) => [value, value || tr("(blank)")]);
  const several = unfolded.has(name) || pick.chosen.length > 1;

  /** @type {[string | number, string][]} A word, or a value's place. */
  const options = [];
  if (!pick.way) options.push(["all", pick.asked ? tr("Choose…") : tr("All")]);
  if (pick.ways.includes("sum")) options.push(["sum", tr("All, added up")]);
  if (pick.ways.includes("apart")) options.push(["apart", tr("All, kept apart")]);
  if (several || (values.length > 2 && values.length <= MOST_TICKS)) options.push(["several", tr("Several…")]);
  values.forEach(([, text], place) => options.push([place, text]));

  const whole = pick.chosen.length ? pick.values.indexOf(pick.chosen[0]) : (pick.way ?? "all");
  const field = select(name, pick.label, options, several ? "several" : whole, (option) => {
    unfolded[option === "several" ? "add" : "delete"](name);
    if (typeof option === "number") set([pick.values[option]]);
    else set(option === "several" ? pick.chosen : [], option);
  });
  const ways = options.filter(([option]) => option === "sum" || option === "apart");
  if (pick.asked) ways.unshift(["", tr("Choose…")]);
  const how =
    pick.chosen.length > 1 &&
    pick.ways.length > 0 &&
    select(`${name}-way`, tr("Those ticked"), ways, pick.way ?? "", (way) => set(pick.chosen, String(way)));
  (how || field).classList.toggle("asked", pick.asked);
  const said = upload.summed?.includes(pick.header) ? "sum" : upload.apart?.includes(pick.header) ? "apart" : "";
  return [field, how, several && ticks(name, pick.label, values, pick.chosen, (chosen) => set(chosen, said))];
}

/** @param {Section} section */
function monthChoices(section) {
  const { upload, answer, choose } = section;
  /** @type {[number, string][]} */
  const months = answer.monthNames.map((text, place) => [place + 1, text]);
  const [first, last] = [upload.months?.[0] ?? 1, upload.months?.at(-1) ?? 12];
  const span = (/** @type {number} */ from, /** @type {number} */ to) => {
    const length = ((to - from + 12) % 12) + 1;
    choose({ months: Array.from({ length }, (_, step) => ((from - 1 + step) % 12) + 1) });
  };
  return [
    select(named(section, "first-month"), tr("Average from"), months, first, (from) => span(from, last)),
    select(named(section, "last-month"), tr("Average up to"), months, last, (to) => span(first, to)),
  ];
}

/** @param {Section} section */
function stepChoice(section) {
  /** @type {[string | null, string][]} */
  const steps = [
    [null, tr("Automatic")],
    ["fortnight", tr("By fortnight")],
    ["month", tr("By month")],
    ["quarter", tr("By quarter")],
    ["year", tr("By year")],
  ];
  return select(named(section, "step"), tr("Sum the rows"), steps, section.upload.step ?? null, (step) =>
    section.choose({ step }),
  );
}

/** @param {Section} section */
function absentChoice(section) {
  /** @type {["zero" | "missing", string][]} */
  const meanings = [
    ["zero", tr("None was caught")],
    ["missing", tr("It was not recorded")],
  ];
  const chosen = section.upload.absent ?? "zero";
  return select(named(section, "absent"), tr("A species with no row"), meanings, chosen, (absent) =>
    section.choose({ absent }),
  );
}

/**
 * An answer that was given, so that it can be changed.
 * @param {Section} section
 * @param {string} role
 * @param {"once" | "each"} chosen
 */
function repeatChoice(section, role, chosen) {
  const column = section.answer.roles.find(({ name }) => name === role)?.label ?? role;
  /** @type {["once" | "each", string][]} */
  const ways = [
    ["once", tr("Counts once")],
    ["each", tr("Counts on each row")],
  ];
  return select(named(section, `repeated-${role}`), tr("Repeated: {column}", { column }), ways, chosen, (way) =>
    section.choose({ repeated: section.upload.repeated?.map(([other, own]) => [other, other === role ? way : own]) }),
  );
}
