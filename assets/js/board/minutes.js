// @ts-check
// The minutes of a board: a page with the vote, the plot and every option.

import { openDocument } from "../documents/dialog.js";
import { headingOf, panelsOf } from "../documents/parts.js";
import { el } from "../dom.js";
import { request } from "../server.js";
import { tr } from "../setup.js";
import { credentials } from "./membership.js";

async function build() {
  const minutes = await request("board/minutes", credentials());
  if (!minutes) return null;
  const { question, badge, sentence, panels, settings, notes } = minutes;
  return el(
    "main.report",
    {},
    headingOf(tr("Minutes"), { question, answer: { subject: "", badge } }),
    el("p.sentence", {}, sentence),
    await panelsOf(panels),
    el("h2", {}, tr("Settings that every option shares")),
    el("p.note", {}, settings.join(" · ")),
    el("h2", {}, tr("Where the numbers come from")),
    notes.map((/** @type {string} */ note) => el("p.note", {}, note)),
  );
}

export const openMinutes = () => openDocument(tr("Minutes"), "minutes", build);
