// @ts-check
// What depends on an axis's values: how its numbers are written, and where the labels of its rules go.

import { tr } from "./setup.js";

const LETTER_WIDTH = 0.58; // of the font size, on average
const LABEL_GAP = 8;
const MOST_LABEL_ROWS = 3;
const MOST_LABELS_IN_ROWS = 8;
const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/** @typedef {{ place: number, length: number }} Label its rule's x and its text's length, in pixels */
/** @typedef {Label & { row: number, from: number }} Placed */

/**
 * @param {Figure["data"]} traces
 * @param {string} letter
 * @returns {[number, number]}
 */
function extent(traces, letter) {
  let [least, most] = [Infinity, -Infinity];
  for (const value of traces.flatMap((trace) => trace[letter] ?? [])) {
    if (typeof value === "number") [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  return [least, most];
}

/**
 * Numbers are written as in the text, with their thousands grouped, and years are not.
 * @param {Record<string, any>} axis
 * @param {Figure["data"]} traces
 * @param {string} letter
 */
export function numberFormat(axis, traces, letter) {
  const title = axis.title?.text ?? "";
  const [least, most] = extent(traces, letter);
  const hasUnit = title.includes("(") || axis.rangemode === "tozero";
  const holdsYears = title === tr("Year") || (!hasUnit && least <= most && least >= 1800 && most <= 2200);
  return {
    exponentformat: "none",
    separatethousands: !holdsYears,
    hoverformat: holdsYears ? ".2~f" : ",.4~r",
  };
}

/**
 * Set the labels of upright rules in rows above the plot, or along their rules where rows would not do.
 * @param {Figure} figure changed in place
 */
export function placeRuleLabels({ data, layout }) {
  /** @type {Record<string, any>[]} */
  const shapes = layout.shapes ?? [];
  const rules = shapes
    .filter(({ type, yref, label }) => type === "line" && yref === "paper" && label?.text)
    .sort((a, b) => b.x0 - a.x0);
  if (!rules.length) return;
  const { margin } = layout;
  const size = layout.font.size - 1;
  const width = layout.width - margin.l - margin.r - 1.5 * size; // long ticks widen the left margin
  const [least, most] = layout.xaxis.range ?? extent([...data, { x: rules.map(({ x0 }) => x0) }], "x");
  ruler.font = `${size}px ${layout.font.family}`;
  const labels = rules.map(({ x0, label }) => ({
    place: (width * (x0 - least)) / (most - least || 1),
    length: ruler.measureText(label.text).width + LABEL_GAP,
  }));
  for (let rows = 1; rows <= MOST_LABEL_ROWS && rules.length <= MOST_LABELS_IN_ROWS; rows += 1) {
    const placed = inRows(labels, rows, width);
    if (!placed) continue;
    margin.t = 4 + 1.25 * size * rows;
    const height = layout.height - margin.t - margin.b;
    return placed.forEach(({ row, from, place }, index) => {
      rules[index].y1 = 1 + (1.25 * size * (row + 1)) / height;
      Object.assign(rules[index].label, {
        xanchor: from < place ? "right" : "left",
        padding: 2,
        font: { size },
      });
    });
  }
  const places = labels.map(({ place }) => place);
  alongRules(rules, places, size, layout.height - margin.t - margin.b);
}

/**
 * A row and a side for each label, such that no label meets another or is crossed by a rule.
 * @param {Label[]} labels
 * @param {number} rows
 * @param {number} width
 * @param {Placed[]} placed those of the first labels
 * @returns {Placed[] | null}
 */
function inRows(labels, rows, width, placed = []) {
  if (placed.length === labels.length) return placed;
  const { place, length } = labels[placed.length];
  for (let row = 0; row < rows; row += 1) {
    for (const from of [place, place - length]) {
      const next = { place, length, row, from };
      const fits = from >= -LABEL_GAP && from + length <= width;
      const isClear = placed.every((other) => !blocks(next, other) && !blocks(other, next));
      const all = fits && isClear && inRows(labels, rows, width, [...placed, next]);
      if (all) return all;
    }
  }
  return null;
}

/**
 * Whether one's text, or its rule on the way up to it, lies on the other's text.
 * @param {Placed} one
 * @param {Placed} other
 */
function blocks(one, other) {
  const [from, to] = one.row === other.row ? [one.from, one.from + one.length] : [one.place, one.place];
  return one.row >= other.row && from < other.from + other.length && to > other.from;
}

/**
 * Rules too close to be read apart share one label.
 * @param {Record<string, any>[]} rules from right to left
 * @param {number[]} places
 * @param {number} size
 * @param {number} height
 */
function alongRules(rules, places, size, height) {
  const room = Math.floor(height / (LETTER_WIDTH * size));
  let lead = 0;
  rules.forEach((rule, index) => {
    if (index && places[lead] - places[index] < 1.1 * size) {
      rules[lead].label.text = `${rule.label.text}, ${rules[lead].label.text}`;
      rule.label.text = "";
    } else lead = index;
  });
  for (const { label } of rules) {
    const text = label.text.length > room ? `${label.text.slice(0, room - 1)}…` : label.text;
    Object.assign(label, {
      text,
      textangle: -90,
      xanchor: "right",
      yanchor: "bottom",
      padding: 1,
      font: { size },
    });
  }
}
