// @ts-check
// The Brief: one A4 page about one thing, for someone who decides.

import { keyFigures, sentenceOf, warningList } from "../answer.js";
import { el } from "../dom.js";
import { request } from "../server.js";
import { current } from "../session.js";
import { tr } from "../setup.js";
import { openDocument } from "./dialog.js";
import { headingOf, linkOf, panelOf } from "./parts.js";

const MOST_WARNINGS = 3;
const SHORT_TABLE = 3; // rows
const SIZES_PX = [14, 13.5, 13, 12.5, 12, 11.5, 11, 10.5, 10, 9, 8];

/**
 * The charts take the room that the table leaves. With no table, two stand one above the other.
 * @param {Record<string, any>[]} charts
 * @param {number} rows the table's
 */
async function chartsOf(charts, rows) {
  const isStacked = charts.length < 2 || !rows;
  const isLed = ["third", "quarter"].includes(charts[1]?.width) && charts[0].width !== charts[1].width;
  const widths = isStacked ? ["full", "full"] : isLed ? ["wide", "third"] : ["half", "half"];
  const tall = rows ? 340 : charts.length < 2 ? 460 : 235;
  const height = rows > SHORT_TABLE ? 250 : tall;
  const drawn = [];
  for (const [index, chart] of charts.entries()) drawn.push(await panelOf(chart, { width: widths[index], height }));
  return el(isStacked ? "div.charts.stacked" : "div.charts", {}, drawn);
}

/** @param {string[]} warnings */
function firstOf(warnings) {
  const count = warnings.length - MOST_WARNINGS;
  const others = count > 0 ? [tr("Other warnings, in the Report: {count}.", { count })] : [];
  return [...warnings.slice(0, MOST_WARNINGS), ...others];
}

async function build() {
  const brief = await request("documents/brief", current());
  if (!brief) return null;
  const { answer, gains, sureness } = brief;
  const limit = [brief.limit, !brief.limit.includes(answer.caveat) && answer.caveat].filter(Boolean).join(" ");
  const point = (/** @type {string} */ title, /** @type {string} */ text) =>
    text && el("section", {}, el("h3", {}, title), el("p", {}, text));
  const [origin] = answer.origins;
  return el(
    "main.brief",
    {},
    headingOf(tr("Brief"), brief),
    el("p.sentence", {}, sentenceOf(answer)),
    answer.figures.length > 0 && keyFigures(answer.figures),
    warningList(firstOf(answer.warnings)),
    gains && (await panelOf(gains)),
    await chartsOf(brief.charts, gains?.rows.length ?? 0),
    el("div.points", {}, point(tr("How sure it is"), sureness), point(tr("The main limit"), limit)),
    el("footer", {}, await linkOf(), origin && el("p.note", {}, tr("{label}: {text}", origin))),
  );
}

/**
 * The type shrinks until all fits, with a little to spare for another machine's fonts.
 * @param {Document} page
 */
function fitOnePage(page) {
  const main = /** @type {HTMLElement} */ (page.querySelector("main"));
  const sheet = main.offsetHeight;
  main.style.height = "auto";
  for (const size of SIZES_PX) {
    page.documentElement.style.fontSize = `${size}px`;
    if (main.offsetHeight <= 0.985 * sheet) break;
  }
  main.removeAttribute("style");
}

export const openBrief = () => openDocument(tr("Brief"), "brief", build, fitOnePage);
