// The top of a tab: the question, the answer in a sentence, the key figures and their origins.

import { openDialog } from "./dialogs.js";
import { byId, el, refill } from "./dom.js";
import { request } from "./server.js";
import { current, session } from "./session.js";
import { tabNamed, tr } from "./setup.js";

let origins = [];

export const keyFigures = (figures) =>
  el(
    "dl.figures",
    {},
    figures.map(({ label, value, note, tone }) =>
      el("div", {}, el("dt", {}, label), el(`dd.value.${tone}`, {}, value), note && el("dd.note", {}, note)),
    ),
  );

export const warningList = (warnings) =>
  warnings.length > 0 &&
  el(
    "ul.warnings",
    {},
    warnings.map((warning) => el("li", {}, warning)),
  );

export const methodAndLimits = (sources, topics, heading) => [
  el(heading, {}, tr("Where the numbers come from")),
  sources.map(({ kind, label, text }) => el("p", {}, el(`span.badge.${kind}`, {}, label), " ", text)),
  topics.map(({ title, paragraphs }) => [
    el(heading, {}, title),
    paragraphs.map((text) => el("p", {}, text)),
  ]),
];

async function openAbout() {
  const about = await request("about", current());
  if (about) openDialog(tr("How this works, and its limits"), methodAndLimits(origins, about.topics, "h3"));
}

export function showAnswer(answer) {
  const section = byId("answer");
  if (!section.firstChild) {
    section.append(el("div.asked"), el("p.sentence", { "aria-live": "polite" }), el("div.findings"));
  }
  const [asked, sentence, findings] = section.children;
  origins = answer?.origins ?? [];
  const badges = [...new Map(origins.map(({ kind, label }) => [kind, label]))];
  const question = tr(tabNamed(session.tab).question);
  refill(asked, [question, badges], () => [
    el("h1", {}, question),
    badges.length > 0 &&
      el(
        "button.origins",
        { type: "button", onclick: openAbout, title: tr("How this works, and its limits") },
        badges.map(([kind, label]) => el(`span.badge.${kind}`, {}, label)),
        el("span.more", {}, tr("Method and limits")),
      ),
  ]);
  const text = answer?.sentence ?? tr("Computing…");
  refill(sentence, text, () => text);
  refill(
    findings,
    answer,
    () =>
      answer && [
        answer.progress !== null && el("progress", { value: answer.progress, "aria-label": tr("Progress") }),
        warningList(answer.warnings),
        keyFigures(answer.figures),
        answer.caveat && el("p.note.caveat", {}, answer.caveat),
      ],
  );
}
