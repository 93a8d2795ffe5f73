// @ts-check
// The Report: all that a working group needs to check the work, whichever view is open.

import { keyFigures, sentenceOf, warningList } from "../answer.js";
import { el } from "../dom.js";
import { comparedScenarios } from "../named.js";
import { request } from "../server.js";
import { current } from "../session.js";
import { tr } from "../setup.js";
import { openDocument } from "./dialog.js";
import { headingOf, linkOf, panelsOf } from "./parts.js";

/** @typedef {import("./parts.js").Sent} Sent */

/** @param {string[][]} settings each with its group, label and value */
const settingsOf = (settings) =>
  settings.map(([group, label, value], index) => [
    group && group !== settings[index - 1]?.[0] && el("h3", {}, group),
    el("p", {}, tr("{label}: {text}", { label, text: "" }), el("b", {}, value)),
  ]);

/** @param {Sent} origin */
const originOf = ({ kind, label, text }) => el("p", {}, el(`span.badge.${kind}`, {}, label), " ", text);

/** @param {Sent} topic */
const topicOf = ({ title, paragraphs }) => [
  el("h3", {}, title),
  paragraphs.map((/** @type {string} */ text) => el("p", {}, text)),
];

async function build() {
  const scenarios = comparedScenarios();
  const compared = scenarios.length > 1 ? scenarios : [];
  const report = await request("documents/report", { ...current(), compared });
  if (!report) return null;
  const { answer } = report;
  /** @type {[string, unknown][]} */
  const sections = [
    [tr("The data, and how they were read"), [el("div.origins", {}, answer.origins.map(originOf)), await panelsOf(report.data)]],
    [tr("Settings"), el("div.settings", {}, settingsOf(report.settings))],
  ];
  for (const { label, panels } of report.views) sections.push([label, await panelsOf(panels)]);
  const version = el("p", {}, tr("Made with {version}.", { version: report.version }));
  sections.push(
    [tr("How this works, and its limits"), el("div.method", {}, report.topics.map(topicOf))],
    [tr("To repeat this work"), [version, await panelsOf(report.commands), await linkOf()]],
  );
  const contents = sections.map(([title]) => el("li", {}, title));
  return el(
    "main.report",
    {},
    headingOf(tr("Report"), report),
    el("p.sentence", {}, sentenceOf(answer)),
    keyFigures(answer.figures),
    warningList(answer.warnings),
    answer.caveat && el("p.note", {}, answer.caveat),
    el("ol.contents", {}, contents),
    sections.map(([title, content], index) => [el("h2", {}, `${index + 1}. ${title}`), content]),
  );
}

export const openReport = () => openDocument(tr("Report"), "report", build);
