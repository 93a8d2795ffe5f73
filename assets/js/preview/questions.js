// @ts-check
// The top of a preview: whether the table can be used, with every open question and every guess to confirm.

import { button, el } from "../dom.js";
import { tr } from "../setup.js";
import { named, select } from "./fields.js";
import { pickChoice } from "./rows.js";

/** @import { Answer, Question, Section } from "../../../types/preview" */

const MOST_BUTTONS = 5;

/** @param {Section[]} sections */
export const countOpen = (sections) =>
  sections.reduce((count, { preview }) => count + preview.questions.length + preview.guesses.length, 0);

/**
 * @param {Answer} answer
 * @param {Section[]} sections
 */
export function verdict({ fault }, sections) {
  const count = countOpen(sections);
  const asked = sections.some(({ preview }) => preview.questions.length);
  const doubted = sections.some(({ preview }) => preview.warnings.length);
  const usable = doubted ? tr("This table can be used. Read its warnings first.") : tr("This table can be used.");
  const waiting = count > 1 ? tr("Answer these {count} questions first.", { count }) : tr("Answer this question first.");
  const items = [
    ...sections.flatMap((section) => section.preview.questions.map((each, n) => item(section, each, `question-${n}`))),
    ...sections.flatMap((section) => section.preview.guesses.map((each, n) => item(section, each, `guess-${n}`))),
  ];
  const blocked = fault && !asked;
  return el(
    `div.verdict.${blocked ? "refused" : ""}.${count ? "asking" : ""}`,
    {},
    el("p", { role: "status" }, blocked ? fault : count ? waiting : usable),
    count > 0 && el("ol.questions", {}, items),
  );
}

/**
 * @param {Section} section
 * @param {Question} question
 * @param {string} key
 */
function item(section, { text, rows, answers }, key) {
  const name = named(section, key);
  const isGuess = key.startsWith("guess");
  const pick = section.preview.picks.find(({ header }) => header === rows);
  const listed = answers.length > MOST_BUTTONS ? answers.slice(isGuess ? 1 : 0) : [];
  const buttons = answers
    .slice(0, answers.length - listed.length)
    .map(({ label, choices }, place) =>
      button(label, () => section.choose(choices), isGuess && !place ? "plain.confirm" : "plain", {
        name: `${name}-${place}`,
      }),
    );
  /** @type {[number, string][]} */
  const options = listed.map(({ label }, place) => [place, label]);
  const list =
    listed.length > 0 &&
    select(name, isGuess ? tr("Or else") : tr("Answer"), [[-1, tr("Choose…")], ...options], -1, (place) =>
      section.choose(listed[place]?.choices ?? {}),
    );
  return el(
    "li",
    {},
    el("p", {}, text),
    buttons.length > 0 && el("div.answers", {}, buttons),
    el("div.pickers", {}, list, pick && pickChoice(section, pick)),
  );
}
