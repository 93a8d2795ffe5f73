// @ts-check
// The preview of a table and of any joined to it. Each choice asks the server what would then be read.

import { openDialog } from "../dialogs.js";
import { button, chooseFile, el, fill } from "../dom.js";
import { request, sendFile } from "../server.js";
import { change, current } from "../session.js";
import { setup, tr } from "../setup.js";
import { account, firstRows } from "./account.js";
import { columnChoices } from "./columns.js";
import { rowChoices } from "./rows.js";

/** @import { Answer, Choices, Upload } from "../../../types/preview" */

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

  /** @param {Upload[]} next */
  async function retry(next) {
    const before = files;
    files = next;
    opened?.body.querySelector(".button.main")?.setAttribute("disabled", "");
    const upload = { ...next[0], joined: next.slice(1) };
    /** @type {Answer | null} */
    const answer = await request("table", { ...current(), field, upload });
    if (next !== files) return;
    if (answer) draw(answer);
    else if (shown) {
      files = before;
      draw(shown);
    }
  }

  /** @param {Answer} answer */
  function draw(answer) {
    shown = answer;
    opened ??= openDialog(first.name, [], "wide.preview");
    const { dialog, body } = opened;
    const focused = document.activeElement?.getAttribute("name");
    const use = () => {
      dialog.close();
      change(answer.changes);
    };
    const join = () => chooseTable((file) => retry([...files, file]));
    fill(
      body,
      verdict(answer),
      files.map((upload, place) => fileSection(answer, upload, place)),
      el(
        "div.buttons",
        {},
        answer.joins && files.length < MOST_FILES && button(tr("Join another file"), join, "plain", { name: "join" }),
        button(tr("Cancel"), () => dialog.close(), "plain", { name: "cancel" }),
        button(tr("Use this table"), use, "main", { disabled: Boolean(answer.fault) }),
      ),
    );
    if (focused) body.querySelector(`[name="${CSS.escape(focused)}"]`)?.focus();
  }

  /**
   * @param {Answer} answer
   * @param {Upload} upload
   * @param {number} place
   */
  function fileSection(answer, upload, place) {
    const preview = place ? answer.joined?.[place - 1] : answer.preview;
    const choose = (/** @type {Choices} */ changes) =>
      retry(files.map((file, at) => (at === place ? { ...file, ...changes } : file)));
    const remove = () => retry(files.filter((_, at) => at !== place));
    const section = preview && { place, upload, preview, answer, unfolded, choose };
    return el(
      "section",
      { "aria-label": upload.name },
      files.length > 1 &&
        el("div.file-head", {}, el("h3", {}, upload.name), place > 0 && button(tr("Take away"), remove, "quiet")),
      section && [rowChoices(section), account(preview), columnChoices(section), firstRows(preview, files.length > 1 ? 3 : 8)],
    );
  }

  await retry(files);
}

/** @param {Answer} answer */
function verdict({ fault, preview, joined = [] }) {
  const doubted = [preview, ...joined].some((file) => file?.warnings.length);
  const usable = doubted ? tr("This table can be used. Read its warnings first.") : tr("This table can be used.");
  return el(`p.verdict.${fault ? "refused" : ""}`, { role: "status" }, fault ?? usable);
}
