// @ts-check
// A background job's progress bar, with its place in the queue and the expected wait.

import { el } from "./dom.js";
import { tr } from "./setup.js";

/** @typedef {{text: string, share: number, again: number, stamp: string}} JobNews */

const bar = el("progress");
const line = el("p.note");

/** The answer holds this element, so that a poll can update it without a new report. */
export const progress = el("div.job", { hidden: true }, bar, line);

/** @type {string | undefined} */
let drawnStamp;

/** @param {JobNews | null | undefined} news */
export function showProgress(news) {
  progress.hidden = !news;
  bar.setAttribute("aria-label", tr("Progress"));
  bar.setAttribute("value", String(news?.share ?? 0));
  line.textContent = news?.text ?? "";
}

/**
 * The news that came with a report.
 * @param {JobNews | null | undefined} news
 */
export function showReportedProgress(news) {
  drawnStamp = news?.stamp;
  showProgress(news);
}

/**
 * Whether the results on screen were drawn at another stage of the job.
 * @param {JobNews | null | undefined} news
 */
export const outdatesResults = (news) => news?.stamp !== drawnStamp;
