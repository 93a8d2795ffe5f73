// The panels of the open view. Each is updated in place, so that nothing blanks.

import { dropChart, newChart, resetZoom, showChart } from "./charts.js";
import { button, byId, el, refill } from "./dom.js";
import { request } from "./server.js";
import { current, session, valuesOf } from "./session.js";
import { tr } from "./setup.js";

const frames = new Map();
let drawnView;

export const downloadNumbers = (panel, format) => request("numbers", { ...current(), panel, format });

export function tableOf({ title, header, rows }) {
  const numeric = header.map((_, column) => rows.some((row) => row[column]?.number));
  const side = (column) => (numeric[column] ? "number" : "");
  const head = el(
    "tr",
    {},
    header.map((text, column) => el(`${text ? "th" : "td"}.${side(column)}`, {}, text)),
  );
  const body = rows.map((row) =>
    el(
      "tr",
      {},
      row.map(({ text, tone = "" }, column) => el(`td.${side(column)}.${tone}`, {}, text)),
    ),
  );
  const table = el("table", {}, el("thead", {}, head), el("tbody", {}, body));
  return el("div.scroller", { tabindex: 0, role: "group", "aria-label": title }, table);
}

export const textOf = ({ paragraphs, bullets, code }) => [
  paragraphs.map((text) => el("p", {}, text)),
  bullets.length > 0 &&
    el(
      "ul",
      {},
      bullets.map((text) => el("li", {}, text)),
    ),
  code && el("pre", {}, code),
];

function newFrame({ kind }) {
  const chart = kind === "chart" ? newChart() : null;
  const parts = {
    title: el("h2"),
    tools: el("div.tools"),
    body: el("div", {}, chart),
    caption: el("p.note"),
  };
  const head = el("div.panel-head", {}, parts.title, parts.tools);
  return { ...parts, chart, element: el("section.panel", {}, head, parts.body, parts.caption) };
}

function toolsOf({ key, kind, title }, frame) {
  const download = (format, label) =>
    button(label, () => downloadNumbers(key, format), "quiet", {
      "aria-label": tr("Download “{title}” as {format}", { title, format: label }),
    });
  if (kind === "text") return [];
  const unzoom = frame.chart && button(tr("Reset zoom"), () => resetZoom(frame.chart[1]), "quiet.unzoom");
  return [unzoom, download("csv", "CSV"), download("xlsx", "xlsx")];
}

/** With null, the panels are on their way: those of the same view stay meanwhile. */
export function showPanels(given, { holdAxes = false } = {}) {
  const view = `${session.tab} ${valuesOf()?.view}`;
  if (!given && view === drawnView) return;
  drawnView = view;
  const panels = given ?? [
    { key: "wait", kind: "text", title: "", width: "full", paragraphs: [tr("Computing…")], bullets: [] },
  ];
  const keys = panels.map(({ kind, key }) => `${view} ${kind} ${key}`);
  for (const [key, frame] of frames) {
    if (keys.includes(key)) continue;
    if (frame.chart) dropChart(frame.chart[1]);
    frame.element.remove();
    frames.delete(key);
  }
  byId("views").dataset.numbers = panels.some(({ kind }) => kind !== "text");
  const container = byId("panels");
  const placed = panels.map((panel, index) => {
    if (!frames.has(keys[index])) frames.set(keys[index], newFrame(panel));
    const frame = frames.get(keys[index]);
    const { element } = frame;
    if (container.children[index] !== element)
      container.insertBefore(element, container.children[index] ?? null);
    Object.assign(element.dataset, { key: panel.key, width: panel.width, kind: panel.kind });
    element.classList.toggle("highlight", Boolean(panel.highlight));
    frame.title.hidden = !panel.title;
    refill(frame.title, panel.title, () => panel.title);
    refill(frame.caption, panel.caption ?? "", () => panel.caption);
    refill(frame.tools, [panel.title, tr("Reset zoom")], () => toolsOf(panel, frame));
    if (!frame.chart)
      refill(frame.body, panel, () => (panel.kind === "table" ? tableOf(panel) : textOf(panel)));
    return frame;
  });
  // Charts measure their frames, so all the frames are in place first.
  placed.forEach((frame, index) => frame.chart && showChart(frame.chart, panels[index], holdAxes));
}
