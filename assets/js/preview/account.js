// @ts-check
// What was read from a file: each column's use and unit, what was left out, the doubts, and the first rows.

import { el } from "../dom.js";
import { tableOf } from "../panels.js";
import { tr } from "../setup.js";

/** @import { Preview } from "../../../types/preview" */

/** @param {Preview} preview */
export function account({ uses, leftOut, rowsKept, warnings, notices }) {
  const line = (/** @type {string} */ label, /** @type {unknown} */ content) => [
    el("dt", {}, label),
    el("dd", {}, content),
  ];
  const column = (/** @type {{header: string, unit: string}} */ { header, unit }) => [
    el("code", {}, header),
    unit && el("span.unit", {}, unit),
  ];
  const unused = leftOut.map((header) => el("code.unused", {}, header));
  return [
    warnings.map((warning) => el("p.doubt", {}, warning)),
    el(
      "dl.account",
      { "aria-label": tr("What was read") },
      uses.map(({ label, columns }) => line(label, columns.map(column))),
      line(tr("Columns left out"), unused.length ? unused : tr("No column")),
      line(tr("Rows kept"), rowsKept),
    ),
    notices.length > 0 &&
      el(
        "ul.notices",
        {},
        notices.map((notice) => el("li", {}, notice)),
      ),
  ];
}

/**
 * @param {Preview} preview
 * @param {number} most
 */
export function firstRows({ headers, rows, roleOf }, most) {
  const title = tr("The first rows, as they were read");
  const doubts = { known: "", chosen: "", guessed: tr("a guess"), unknown: tr("not recognised") };
  const roles = roleOf.map(({ label, certainty }) => ({
    text: [label || tr("Left out"), doubts[certainty]].filter(Boolean).join(", "),
    tone: `role.${label ? certainty : "unused"}`,
  }));
  const cells = rows.slice(0, most).map((row) => row.map((text) => ({ text })));
  return [
    el("p.caption", {}, title, " ", el("span.note", {}, tr("A blank is missing; a zero is zero."))),
    tableOf({ title, header: headers, rows: [roles, ...cells] }),
  ];
}
