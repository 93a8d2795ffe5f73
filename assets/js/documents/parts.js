// @ts-check
// What documents are made of: panels with their charts as images, the heading and the link.

import { signature } from "../answer.js";
import { el } from "../dom.js";
import { figureOf, hasWebGL, isThreeD, legendEntries, swatch } from "../figures.js";
import { load } from "../libraries.js";
import { tableOf, textOf } from "../panels.js";
import { tr } from "../setup.js";
import { askForLink } from "../sharing.js";

/** @typedef {Record<string, any>} Sent as the server sends it */

const FONT = 'Arial, "Liberation Sans", Helvetica, sans-serif';
const TYPE_SCALE = 0.9;
/** @type {Record<string, number>} pixels on a page that is 690 wide */
const WIDTHS = { full: 690, wide: 420, half: 335, third: 255 };

/**
 * @param {Sent} chart
 * @param {string} width
 * @param {number} height 0 suits the chart
 */
async function pictureOf(chart, width, height) {
  if (!(await load("plotly"))) throw new Error("no Plotly");
  const figure = figureOf(chart, WIDTHS[width], TYPE_SCALE, height);
  figure.layout.font.family = FONT;
  const format = isThreeD(chart) ? "png" : "svg";
  const src = await window.Plotly.toImage(figure, { format, width: WIDTHS[width], height: figure.layout.height });
  const legend = legendEntries(/** @type {Chart} */ (chart)).map((entry) => el("span", {}, swatch(entry), entry.name));
  return [el("div.legend", {}, legend), el("img", { src, alt: chart.title })];
}

/** @param {Sent} panel */
function widthOf({ kind, width, height }) {
  if (kind !== "chart" || width === "full" || height > 330) return "full";
  return "half";
}

/**
 * Null for a 3-D chart that this browser cannot draw.
 * @param {Sent} panel
 */
export async function panelOf(panel, { width = widthOf(panel), height = 0 } = {}) {
  const { kind, title, caption } = panel;
  if (kind === "chart" && isThreeD(panel) && !hasWebGL()) return null;
  const plain = () => (kind === "table" ? tableOf(/** @type {any} */ (panel)) : textOf(/** @type {any} */ (panel)));
  const usual = width === "half" && !panel.height ? 215 : 0;
  return el(
    "section.panel",
    { "data-width": width, "data-kind": kind },
    title && el("h3", {}, title),
    kind === "chart" ? await pictureOf(panel, width, height || usual) : plain(),
    caption && el("p.note", {}, caption),
  );
}

/** @param {Sent[]} panels */
export async function panelsOf(panels) {
  const drawn = [];
  for (const panel of panels) drawn.push(await panelOf(panel));
  return el("div.panels", {}, drawn);
}

/**
 * @param {string} kind "Brief" or "Report", translated
 * @param {Sent} sent
 */
export function headingOf(kind, { question, answer: { subject, badge } }) {
  return el(
    "header",
    {},
    el("p.signed", {}, el("span", {}, el("b", {}, kind), ` · ${signature()}`), badge && el(`span.badge.${badge.kind}`, {}, badge.label)),
    el(subject.length > 110 ? "h1.long" : "h1", {}, subject || question),
    subject && el("p.question", {}, question),
  );
}

export async function linkOf() {
  const { address, code, local, problem } = await askForLink();
  if (!address) return el("p.note", {}, problem);
  return el(
    "div.link",
    {},
    code && el("img", { src: code, alt: tr("QR code of the link") }),
    el(
      "div",
      {},
      el("b", {}, tr("Open these settings and try others")),
      el("a", { href: address }, address),
      local && el("p.note", {}, tr("This link works only on the computer that made this page.")),
    ),
  );
}
