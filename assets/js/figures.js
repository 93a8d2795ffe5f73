// From the server's traces to a Plotly figure: the theme, the language, and text that stays text.

import { numberFormat, placeRuleLabels } from "./axes.js";
import { el } from "./dom.js";
import { language } from "./setup.js";

const TEXT_KEYS = new Set(
  "name text hovertext ticktext tickvals ticksuffix categoryarray x y customdata hovertemplate texttemplate".split(
    " ",
  ),
);
const HEIGHTS = { full: 330, wide: 330, half: 270, third: 200, quarter: 170 };
const NARROW_PX = 420;
const TINY_PX = 230; // half of a phone
const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "\n": "<br>" };

/** A deep copy in which Plotly finds no markup, but for a hover template's <extra>. */
function escaped(value, key) {
  if (typeof value === "string") {
    if (!TEXT_KEYS.has(key)) return value;
    const text = value.replace(/[&<>\n]/g, (character) => ENTITIES[character]);
    return key === "hovertemplate" ? text.replace(/&lt;(\/?extra|br)&gt;/g, "<$1>") : text;
  }
  if (Array.isArray(value)) return value.map((item) => escaped(item, key));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, escaped(item, name)]));
}

/** Break a title that would overrun `pixels`. */
function wrapped(text, pixels, fontSize) {
  const room = Math.max(12, Math.floor(pixels / (0.56 * fontSize)));
  if (text.length <= room || text.includes("<br>")) return text;
  const lines = [""];
  const even = Math.min(room, Math.ceil(text.length / Math.ceil(text.length / room)) + 5);
  for (const word of text.split(" ")) {
    if (lines.at(-1) && lines.at(-1).length + word.length >= even) lines.push(word);
    else lines[lines.length - 1] += lines.at(-1) ? ` ${word}` : word;
  }
  return lines.join("<br>");
}

/** Wrap the bars' labels. A narrow chart has no room for notes beside its bars, so they go under the labels. */
function labelBars(bars, layout, width, size) {
  const labels = new Map(
    bars.flatMap(({ y }) => y.map((name) => [name, wrapped(String(name), width * 0.4, size)])),
  );
  for (const trace of width < NARROW_PX ? bars : []) {
    if (trace.textposition !== "outside" || bars.length > 1) continue;
    trace.y.forEach((name, index) => labels.set(name, `${labels.get(name)}<br><b>${trace.text[index]}</b>`));
    trace.textposition = "none";
  }
  layout.annotations &&= layout.annotations.filter((note) => {
    if (!labels.has(note.y)) return true;
    if (width >= NARROW_PX) note.y = labels.get(note.y);
    else labels.set(note.y, `${labels.get(note.y)}<br><b>${note.text}</b>`);
    return width >= NARROW_PX;
  });
  for (const trace of bars) trace.y = trace.y.map((name) => labels.get(name));
  return [...labels.values()];
}

export const isThreeD = (chart) => "scene" in chart.layout;
let webGL;
export const hasWebGL = () => (webGL ??= Boolean(el("canvas").getContext("webgl")));

export function figureOf(chart, width, scale = 1, room = 0) {
  const data = escaped(chart.traces);
  const given = escaped(chart.layout);
  const isTiny = width < TINY_PX;
  const size = (isTiny ? 10 : chart.width === "third" || chart.width === "quarter" ? 11 : 12) * scale;
  const labelledBars = data.filter(({ orientation, type }) => orientation === "h" && type === "bar");
  const labels = labelBars(labelledBars, given, width, size);
  const lines = Math.max(0, ...labels.map((label) => label.split("<br>").length));
  const forLabels = new Set(labels).size * lines * 1.3 * size + 60;
  const height = Math.round(Math.max(room || (chart.height || HEIGHTS[chart.width]) * scale, forLabels));
  const right = labelledBars.some(({ textposition }) => textposition === "outside") ? 36 : 12;
  const layout = {
    width,
    height,
    font: { family: getComputedStyle(document.body).fontFamily, size, color: "#33444d" },
    margin: isThreeD(chart) ? { l: 0, r: 0, t: 0, b: 0 } : { l: (isTiny ? 40 : 58) * scale, r: isTiny ? 4 : right, t: 14, b: (isTiny ? 34 : 42) * scale },
    paper_bgcolor: "#fff",
    plot_bgcolor: "#fff",
    separators: language() === "fr" ? ",\u202f" : ".,",
    hovermode: "closest",
    hoverlabel: { namelength: -1, bgcolor: "#fff", font: { color: "#1d2b33" } },
    ...given,
    showlegend: false,
  };
  for (const name of Object.keys(layout).filter((key) => /^[xy]axis\d*$/.test(key))) {
    const axis = layout[name];
    const along = name[0] === "y" ? height - 40 : labelledBars.length ? 0.6 * width : width - 90;
    layout[name] = {
      automargin: true,
      ticklabelstandoff: 3,
      gridcolor: "#e9edef",
      zerolinecolor: "#b8c3c9",
      ...numberFormat(axis, data, name[0]),
      // Plotly's own count leaves a short axis with two ticks.
      ...(name[0] === "y" &&
        height < 260 &&
        !data.some(({ z, orientation }) => z || orientation === "h") && { nticks: 7 }),
      ...(isTiny && name[0] === "x" && { tickangle: 0, nticks: 3 }),
      ...axis,
      title: {
        standoff: 6,
        ...axis.title,
        text: wrapped(axis.title?.text ?? "", along, size),
        font: { size },
      },
    };
  }
  for (const letter of layout.scene ? "xyz" : "") {
    const axis = layout.scene[`${letter}axis`] ?? {};
    layout.scene[`${letter}axis`] = { ...numberFormat(axis, data, letter), ...axis };
  }
  for (const trace of data) {
    for (const bar of [trace.colorbar, trace.marker?.colorbar].filter(Boolean))
      Object.assign(bar, { exponentformat: "none", separatethousands: true, ...bar });
    if (scale > 1 && trace.line?.width) trace.line.width *= scale;
    if (scale > 1 && typeof trace.marker?.size === "number") trace.marker.size *= scale;
    if (trace.contours?.showlabels) trace.contours.labelformat ??= ",~r";
  }
  for (const { label } of layout.shapes ?? []) if (label?.font?.size) label.font.size *= isTiny ? 0.85 * scale : scale;
  placeRuleLabels({ data, layout });
  // A 3-D box is sized for a phone; stretch it in a wide panel.
  const box = layout.scene?.aspectratio;
  if (box && width > 1.6 * height) layout.scene.aspectratio = { x: 1.5 * box.x, y: 1.25 * box.y, z: box.z };
  return { data, layout };
}

const markerShape = (symbol) =>
  symbol.includes("open") ? "ring" : (symbol.match(/square|diamond/)?.[0] ?? "dot");

/** The legend is HTML, which wraps on a phone and can be reached by keyboard. */
export function legendEntries({ traces, layout }) {
  const listed = traces.filter(
    ({ name, showlegend, type, marker }) =>
      name &&
      showlegend !== false &&
      /^(scatter|bar)/.test(type ?? "scatter") &&
      !Array.isArray(marker?.color),
  );
  if (!(layout.showlegend ?? (traces.length > 1 && listed.length > 0))) return [];
  const entries = listed.map(({ name, type, mode = "lines", line, marker, fillcolor }) => {
    if (fillcolor || type === "bar") return { name, shape: "block", colour: fillcolor ?? marker?.color };
    if (!mode.includes("lines"))
      return { name, shape: markerShape(String(marker?.symbol)), colour: marker?.color };
    return {
      name,
      shape: (line?.dash ?? "solid") === "solid" ? "line" : line.dash === "dot" ? "dots" : "dashes",
      colour: line?.color,
    };
  });
  return [...new Map(entries.map((entry) => [entry.name, entry])).values()];
}

export function swatch({ shape, colour }) {
  const mark = el(`span.swatch.${shape}`);
  mark.style.color = colour;
  return mark;
}
