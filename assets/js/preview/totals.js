// @ts-check
// A small plot of each series that would be read, year by year, so that a wrong reading can be seen.

import { el } from "../dom.js";
import { tr } from "../setup.js";

/** @import { Preview, Total } from "../../../types/preview" */

const [WIDTH, HEIGHT, MARGIN] = [200, 56, 3];

/** @param {Preview[]} previews */
export function totalPlots(previews) {
  const totals = previews.flatMap((preview) => preview.totals);
  const years = totals.flatMap((total) => total.years);
  const [first, last] = [Math.min(...years), Math.max(...years)];
  return (
    totals.length > 0 && [
      el("p.caption", {}, tr("What would be read, year by year")),
      el(
        "div.totals",
        {},
        totals.map((total) => plot(total, first, last)),
      ),
    ]
  );
}

/**
 * All the plots share their years. A year with no value is a gap in the line.
 * @param {Total} total
 * @param {number} first
 * @param {number} last
 */
function plot({ label, years, values, top }, first, last) {
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const x = (/** @type {number} */ year) => MARGIN + ((WIDTH - 2 * MARGIN) * (year - first)) / (last - first || 1);
  const y = (/** @type {number} */ value) => MARGIN + ((HEIGHT - 2 * MARGIN) * (high - value)) / (high - low || 1);
  const points = years.map((year, n) => `${x(year)} ${y(values[n])}`);
  const paths = {
    zero: `M0 ${y(0)}H${WIDTH}`,
    line: points.map((point, n) => (years[n - 1] === years[n] - 1 ? `L${point}` : `M${point}`)).join(""),
    dots: points.map((point) => `M${point}h0`).join(""),
  };
  const picture = shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": "true" });
  picture.append(...Object.entries(paths).map(([look, d]) => shape("path", { class: look, d })));
  return el(
    "figure",
    {},
    el("figcaption", {}, el("b", {}, label), el("span", {}, tr("up to {value}", { value: top }))),
    picture,
    el("p", {}, el("span", {}, String(first)), el("span", {}, String(last))),
  );
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 */
function shape(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}
