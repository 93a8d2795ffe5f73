// @ts-check
// What depends on an axis's values: how its numbers are written, and where the labels of its rules go.

import { tr } from "./setup.js";

const LETTER_WIDTH = 0.58; // of the font size, on average
const MOST_LABEL_ROWS = 3;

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
  return { exponentformat: "none", separatethousands: !holdsYears, hoverformat: holdsYears ? ".2~f" : ",.4~r" };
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
  const width = layout.width - margin.l - margin.r;
  const [least, most] = layout.xaxis.range ?? extent([...data, { x: rules.map(({ x0 }) => x0) }], "x");
  const places = rules.map(({ x0 }) => (width * (x0 - least)) / (most - least || 1));
  const lengths = rules.map(({ label }) => label.text.length * LETTER_WIDTH * size + 8);
  const placed = inRows(places, lengths, width);
  const rowHeight = 1.25 * size;
  const rows = 1 + Math.max(...placed.map(({ row }) => row));
  if (rows > MOST_LABEL_ROWS || placed.some(({ from }) => from < -margin.l))
    return alongRules(rules, places, size, layout.height - margin.t - margin.b);
  margin.t = 4 + rows * rowHeight;
  const height = layout.height - margin.t - margin.b;
  rules.forEach((rule, index) => {
    const { row, from } = placed[index];
    rule.y1 = 1 + ((row + 1) * rowHeight) / height;
    const xanchor = from < places[index] ? "right" : "left";
    Object.assign(rule.label, { xanchor, padding: 2, font: { size } });
  });
}

/**
 * The lowest row in which each label has room, on the right of its rule or else on the left.
 * @param {number[]} places of the rules, in pixels, from right to left
 * @param {number[]} lengths
 * @param {number} width
 */
function inRows(places, lengths, width) {
  /** @type {{ row: number, from: number, to: number }[]} */
  const placed = [];
  places.forEach((place, index) => {
    const length = lengths[index];
    const starts = [...(place + length <= width ? [place] : []), ...(place >= length ? [place - length] : [])];
    for (let row = 0; ; row += 1) {
      const from = (starts.length ? starts : [place - length]).find((start) =>
        placed.every((other) => other.row !== row || other.to <= start || other.from >= start + length),
      );
      if (from !== undefined) return placed.push({ row, from, to: from + length });
    }
  });
  return placed;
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
    Object.assign(label, { text, textangle: -90, xanchor: "right", yanchor: "bottom", padding: 1, font: { size } });
  }
}
