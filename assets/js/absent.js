// @ts-check
// In place of the answer, while the server lacks a file that the settings need.

import { warn } from "./alerts.js";
import { button, byId, chooseFile, el, fill } from "./dom.js";
import { openTab } from "./navigation.js";
import { request, sendFile } from "./server.js";
import { current, replace, session } from "./session.js";
import { setup, tr } from "./setup.js";

/** @typedef {{id: string, name: string}} StoredFile */

const notice = el("section", { id: "absent" });

/** @param {StoredFile[]} files */
const loadAgain = (files) =>
  chooseFile(async (/** @type {File} */ file) => {
    const kept = await sendFile("file", file, setup.limits.upload);
    if (!kept) return;
    if (files.some(({ id }) => id === kept.file.id)) return openTab(session.tab);
    warn(
      "request",
      tr("“{name}” is not the same file: its content differs. To use it, go on without the old one first.", {
        name: file.name,
      }),
    );
  });

async function goWithout() {
  const asked = current();
  const opened = await request("open", { ...asked, without_absent: true });
  if (opened) replace(opened.values, { tab: asked.tab });
}

/** @param {StoredFile[] | undefined} files none brings the results back */
export function showAbsent(files) {
  if (!files) {
    if (notice.isConnected) warn("open");
    return notice.remove();
  }
  warn("open"); // the report's alert says the same
  fill(
    notice,
    el("h1", {}, tr("No answer: a file is missing")),
    el(
      "p",
      {},
      tr("These settings need {names}. They are kept whole, and all comes back with the file.", {
        names: files.map(({ name }) => name).join(", "),
      }),
    ),
    el(
      "div.buttons",
      {},
      button(tr("Load the file again"), () => loadAgain(files), "main"),
      button(tr("Go on without it"), goWithout),
    ),
  );
  byId("results")?.append(notice);
}
