// The top of a tab: the question, the answer in a sentence, the key figures and their origins.

import { openDialog } from "./dialogs.js";
import { byId, el, refill } from "./dom.js";
import { progress } from "./progress.js";
import { request } from "./server.js";
import { current, session } from "./session.js";
import { language, tabNamed, tr } from "./setup.js";

let shown = null;

export const subjectShown = () => shown?.subject ?? "";
export const originNotes = () => shown?.notes ?? [];

/** What a brief or an image is signed with. */
export function signature() {
  const date = new Date().toLocaleDateString(language() === "fr" ? "fr" : "en-GB", { dateStyle: "long" });
  return `Kayar · ${tr(tabNamed(session.tab).title)} · ${date}`;
}

export const keyFigures = (figures) =>
  el(
    "dl.figures",
    {},
    figures.map(({ label, value, note, tone }) =>
      el("div", {}, el("dt", {}, label), el(`dd.value.${tone}`, {}, value), note && el("dd.note", {}, note)),
    ),
  );

export const sentenceOf = ({ headline, doubt }) => [headline, doubt && [" ", el("span.doubt", {}, doubt)]];

const nextStep = ({ label, action, argument, look, disabled, file, source }) =>
  el(
    `button.button.${look}`,
    {
      type: "button",
      disabled,
      "data-action": action,
      "data-argument": JSON.stringify(argument),
      "data-file": file && "true",
      "data-source": source || null,
    },
    label,
  );

export const warningList = (warnings) =>
  warnings.length > 0 &&
  el(
    "ul.warnings",
    {},
    warnings.map((warning) => el("li", {}, warning)),
  );

const methodAndLimits = (sources, topics) => [
  el("h3", {}, tr("Where the numbers come from")),
  sources.map(({ kind, label, text }) => el("p", {}, el(`span.badge.${kind}`, {}, label), " ", text)),
  topics.map(({ title, paragraphs }) => [
    el("h3", {}, title),
    paragraphs.map((text) => el("p", {}, text)),
  ]),
];

async function openAbout() {
  const about = await request("about", current());
  if (about)
    openDialog(
      tr("How this works, and its limits"),
      methodAndLimits(shown?.origins ?? [], about.topics),
    );
}

export function showAnswer(answer) {
  const section = byId("answer");
  if (!section.firstChild) {
    const said = el("div.said", {}, el("div.next"), el("p.sentence", { "aria-live": "polite" }));
    section.append(el("div.asked"), said, el("div.findings"));
  }
  const [asked, said, findings] = section.children;
  const [next, sentence] = said.children;
  shown = answer;
  const badge = answer?.badge;
  const warnings = answer?.warnings.length ?? 0;
  const toWarnings = () => section.querySelector(".warnings").scrollIntoView({ block: "start" });
  const question = tr(tabNamed(session.tab).question);
  refill(asked, [question, badge, warnings], () => [
    el("h1", {}, question),
    warnings > 0 &&
      el(
        "button.to-warnings",
        { type: "button", onclick: toWarnings },
        tr("Warnings: {count}", { count: warnings }),
      ),
    badge &&
      el(
        "button.origins",
        { type: "button", onclick: openAbout, title: tr("How this works, and its limits") },
        el(`span.badge.${badge.kind}`, {}, badge.label),
        el("span.more", {}, tr("Method and limits")),
      ),
  ]);
  const text = answer?.sentence ?? tr("Computing…");
  refill(sentence, text, () => (answer ? sentenceOf(answer) : text));
  refill(next, answer?.buttons, () => answer?.buttons.map(nextStep));
  refill(
    findings,
    answer,
    () =>
      answer && [
        progress,
        warningList(answer.warnings),
        keyFigures(answer.figures),
        answer.caveat && el("p.note.caveat", {}, answer.caveat),
      ],
  );
}
