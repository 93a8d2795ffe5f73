// The panels of the open view. Each is updated in place, so that nothing blanks.

import { warn } from "./alerts.js";
import { originNotes, signature, subjectShown } from "./answer.js";
import { chartAsShown, dropChart, newChart, resetZoom, showChart, showLegend, visibleHeight } from "./charts.js";
import { button, byId, el, refill } from "./dom.js";
import { saveFile } from "./downloads.js";
import { load } from "./libraries.js";
import { menu } from "./menus.js";
import { pictureFile } from "./pictures.js";
import { enlarge, showStage } from "./presenting.js";
import { request } from "./server.js";
import { current, session, valuesOf } from "./session.js";
import { language, tr } from "./setup.js";

let drawnView;
let choices = "";

const viewAsked = () => `${session.tab} ${valuesOf()?.view}`;

export const nameChoices = (chosen) => (choices = chosen.join(" · "));
const downloadNumbers = (panel, format) => request("numbers", { ...current(), panel, format });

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
    body: el("div.panel-body", {}, chart),
    caption: el("p.note"),
  };
  const head = el("div.panel-head", {}, parts.title, parts.tools);
  const foot = el("div.panel-foot", {}, parts.caption);
  return { ...parts, chart, element: el("section.panel", {}, head, parts.body, foot) };
}

function toolsOf(panel, frame, source) {
  const { chart, element } = frame;
  const label = tr("Fill the screen with “{title}”", { title: panel.title });
  return [
    chart && button(tr("Reset zoom"), () => resetZoom(chart[1]), "quiet.unzoom"),
    panel.kind !== "text" && downloadsOf(panel, frame, source),
    chart && button("", () => enlarge(element), "quiet.icon.enlarge", { title: label, "aria-label": label }),
  ];
}

async function downloadPicture(plot, format, source) {
  const chart = chartAsShown(plot);
  const words = { subject: source.subject?.() ?? "", notes: [...source.notes(), signature()] };
  const name = `kayar-${session.tab}-${chart.key}.${format}`;
  const file =
    (await load("plotly")) && (await pictureFile(chart, words, format).catch(() => null));
  warn("request", ...(file ? [] : [tr("The image could not be drawn. Try again.")]));
  if (file) saveFile(name, file);
}

function downloadsOf({ key, title }, { chart }, source) {
  const offer = (label, format, save) =>
    button(label, () => save(format.toLowerCase()), "quiet", { "data-format": format.toLowerCase() });
  const picture = (format) => downloadPicture(chart[1], format, source);
  const numbers = (format) => source.numbers(key, format);
  return menu("downloads", tr("Download “{title}”", { title }), [
    ...(chart ? ["PNG", "SVG"] : []).map((format) => offer(tr("Image ({format})", { format }), format, picture)),
    ...["CSV", "xlsx"].map((format) => offer(tr("Numbers ({format})", { format }), format, numbers)),
    offer(tr("The whole view (xlsx)"), "view", () => source.numbers(null, "xlsx")),
  ]);
}

/** On a phone, maps and labelled bars need the whole width. */
const isNarrowable = ({ z, orientation }) => !z && orientation !== "h";

/** `source` gives the downloads: `numbers(key, format)`, an image's `subject()`, and `notes()` on origins. */
export function drawPanels(container, panels, source, { scope = "", ...motion } = {}) {
  const frames = (container.frames ??= new Map());
  const keys = panels.map(({ kind, key }) => `${scope} ${kind} ${key}`);
  for (const [key, frame] of frames) {
    if (keys.includes(key)) continue;
    if (frame.chart) dropChart(frame.chart[1]);
    frame.element.remove();
    frames.delete(key);
  }
  const lead = panels.find(({ kind }) => kind !== "text");
  const second = panels[panels.indexOf(lead) + 1];
  const beside = lead?.kind === "chart" && lead.width === "wide" && second?.width === "third" && second;
  const isPair = Boolean(beside) && [lead, beside].every(({ traces }) => traces?.every(isNarrowable));
  const placed = panels.map((panel, index) => {
    if (!frames.has(keys[index])) frames.set(keys[index], newFrame(panel));
    const frame = frames.get(keys[index]);
    const { element } = frame;
    if (container.children[index] !== element)
      container.insertBefore(element, container.children[index] ?? null);
    Object.assign(element.dataset, { key: panel.key, width: panel.width, kind: panel.kind });
    element.classList.toggle("highlight", Boolean(panel.highlight));
    element.classList.toggle("lead", panel === lead && panel.kind === "chart");
    element.classList.toggle("beside", panel === beside);
    element.classList.toggle("paired", isPair && [lead, beside].includes(panel));
    frame.title.hidden = !panel.title;
    refill(frame.title, panel.title, () => panel.title);
    const caption = [panel.hint, panel.caption].filter(Boolean).join(" ");
    refill(frame.caption, caption, () => caption);
    refill(frame.tools, [panel.title, language()], () => toolsOf(panel, frame, source));
    if (!frame.chart)
      refill(frame.body, panel, () => (panel.kind === "table" ? tableOf(panel) : textOf(panel)));
    return frame;
  });
  showStage();
  // Charts measure their frames, so all the frames and legends are in place first.
  placed.forEach((frame, index) => frame.chart && showLegend(frame.chart, panels[index], motion.holdAxes));
  placed.forEach((frame, index) => frame.chart && showChart(frame.chart[1], panels[index], motion));
}

const LOWER = "#panels > :not(.lead, .beside)";

/** The title of the next panel may peep in at the foot of the screen. */
export const showsMoreThanFirstRow = () =>
  drawnView !== viewAsked() ||
  [...document.querySelectorAll(LOWER)].some((panel) => {
    const { top, bottom } = panel.getBoundingClientRect();
    return bottom > 0 && top < visibleHeight() - 70;
  });

/** Redraw these charts, and leave the rest of the view until the drag ends. */
export function showFirstRow(charts) {
  for (const chart of charts) {
    const frame = byId("panels").frames.get(`${drawnView} chart ${chart.key}`);
    if (frame) showChart(frame.chart[1], chart, { holdAxes: true, moving: true });
  }
}

/** With null, the panels are on their way: those of the same view stay meanwhile. */
export function showPanels(given, motion = {}) {
  const view = viewAsked();
  if (!given && view === drawnView) return;
  drawnView = view;
  const panels = given ?? [
    { key: "wait", kind: "text", title: "", width: "full", paragraphs: [tr("Computing…")], bullets: [] },
  ];
  const source = { numbers: downloadNumbers, subject: subjectShown, notes: () => [choices, ...originNotes()] };
  drawPanels(byId("panels"), panels, source, { scope: view, ...motion });
}
