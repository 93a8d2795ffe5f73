// @ts-check
// The preview of a table and of any joined to it. Each choice asks the server what would then be read.

import { openDialog } from "../dialogs.js";
import { button, chooseFile, el, fill } from "../dom.js";
import { saveFile } from "../downloads.js";
import { request, sendFile } from "../server.js";
import { change, current } from "../session.js";
import { setup, tr } from "../setup.js";
import { account, firstRows } from "./account.js";
import { columnChoices } from "./columns.js";
import { countOpen, verdict } from "./questions.js";
import { rowChoices } from "./rows.js";
import { totalPlots } from "./totals.js";

/** @import { Answer, Choices, Section, Upload } from "../../../types/preview" */

const MOST_FILES = 6;

/** @param {(file: Upload) => void} use */
export function chooseTable(use) {
  chooseFile(async (/** @type {File} */ file) => {
    const kept = await sendFile("file", file, setup.limits.upload);
    if (kept) use(kept.file);
  });
}

/**
 * @param {string} field
 * @param {Upload} stored
 */
export async function review(field, { joined = [], ...first }) {
  /** @type {Upload[]} */
  let files = [first, ...joined];
  /** @type {ReturnType<typeof openDialog> | undefined} */
  let opened;
  /** @type {Answer | undefined} */
  let shown;
  /** @type {Set<string>} */
  const unfolded = new Set();

  /**
   * @param {Upload[]} next
   * @param {Upload} [recipe] Its choices replace theirs.
   */
  async function retry(next, recipe) {
    const before = files;
    files = next;
    opened?.body.querySelector(".button.main")?.setAttribute("disabled", "");
    const upload = { ...next[0], joined: next.slice(1) };
    /** @type {Answer | null} */
    const answer = await request("table", { ...current(), field, upload, recipe });
    if (next !== files) return;
    if (answer?.upload) {
      const { joined: others = [], ...own } = answer.upload;
      files = [own, ...others];
    }
    if (answer) draw(answer);
    else if (shown) {
      files = before;
      draw(shown);
    }
  }

  /** @param {Answer} answer */
  function draw(answer) {
    const isNews = askedIn(answer) !== (shown && askedIn(shown));
    shown = answer;
    opened ??= openDialog(first.name, [], "wide.preview");
    const { dialog, body } = opened;
    const focused = document.activeElement?.getAttribute("name");
    const use = () => {
      dialog.close();
      change(answer.changes);
    };
    const join = () => chooseTable((file) => retry([...files, file]));
    const follow = () => chooseTable((recipe) => retry([...files], recipe));
    const save = () => answer.recipe && saveFile(answer.recipe.name, new TextEncoder().encode(answer.recipe.text));
    const sections = files.map((upload, place) => sectionOf(answer, upload, place));
    const read = sections.filter((section) => section !== undefined);
    const disabled = Boolean(answer.fault) || countOpen(read) > 0;
    fill(
      body,
      verdict(answer, read),
      totalPlots(read.map(({ preview }) => preview)),
      el(
        "p.recipes",
        {},
        el("span", {}, tr("A recipe keeps your answers for next year's file.")),
        button(tr("Open a recipe"), follow, "plain", { name: "open-recipe" }),
        button(tr("Save the recipe"), save, "plain", { name: "save-recipe", disabled }),
      ),
      files.map((upload, place) => fileSection(upload, place, sections[place])),
      el(
        "div.buttons",
        {},
        answer.joins && files.length < MOST_FILES && button(tr("Join another file"), join, "plain", { name: "join" }),
        button(tr("Cancel"), () => dialog.close(), "plain", { name: "cancel" }),
        button(tr("Use this table"), use, "main", { disabled }),
      ),
    );
    // An answered question's button is gone, so the focus goes on to the next one, or to the main button.
    const same = focused && body.querySelector(`[name="${CSS.escape(focused)}"]`);
    const next = same || (focused && body.querySelector(".questions :is(button, select), .button.main"));
    if (next) next.focus({ preventScroll: isNews });
    if (isNews && countOpen(read) > 0) body.scrollTop = 0;
  }

  /**
   * @param {Answer} answer
   * @param {Upload} upload
   * @param {number} place
   * @returns {Section | undefined}
   */
  function sectionOf(answer, upload, place) {
    const preview = place ? answer.joined?.[place - 1] : answer.preview;
    const choose = (/** @type {Choices} */ changes) =>
      retry(files.map((file, at) => (at === place ? { ...file, ...changes } : file)));
    return preview && { place, upload, preview, answer, unfolded, choose };
  }

  /**
   * @param {Upload} upload
   * @param {number} place
   * @param {Section | undefined} section
   */
  function fileSection(upload, place, section) {
    const remove = () => retry(files.filter((_, at) => at !== place));
    return el(
      "section",
      { "aria-label": upload.name },
      files.length > 1 &&
        el("div.file-head", {}, el("h3", {}, upload.name), place > 0 && button(tr("Take away"), remove, "quiet")),
      section && [rowChoices(section), account(section.preview), columnChoices(section), firstRows(section.preview, files.length > 1 ? 3 : 8)],
    );
  }

  await retry(files);
}

/**
 * The texts of all the questions, to tell when they change.
 * @param {Answer} answer
 */
function askedIn({ preview, joined = [] }) {
  const asked = [preview, ...joined].flatMap((file) => (file ? [...file.questions, ...file.guesses] : []));
  return asked.map(({ text }) => text).join();
}
