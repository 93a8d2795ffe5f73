// @ts-check
// What a board's link adds to the page: sending an option, and voting.

import { openDialog } from "../dialogs.js";
import { button, byId, el, fill, refill } from "../dom.js";
import { openTab } from "../navigation.js";
import { ask } from "../server.js";
import { current, session, valuesOf } from "../session.js";
import { language, memory, tr } from "../setup.js";
import { credentials } from "./membership.js";
import { board, follow, leave, onNews, showBoard, tell } from "./news.js";

const MAX_NAME = 40;
const strip = el("div", { id: "board-strip", hidden: true });
const ballot = el("div.ballot");
const lastName = memory("localStorage", "board-name");
let offeredVote = "";
let sent = 0;

/**
 * Set these fields, and keep the rest of the tab's settings.
 * @param {Values} changes
 */
export const adopt = (changes) =>
  openTab(session.tab, /** @type {any} */ ({ values: { ...valuesOf(), ...changes } }));

function openSending() {
  const input = /** @type {HTMLInputElement} */ (
    el("input", {
      name: "name",
      value: board.news?.name ?? lastName.read() ?? "",
      required: true,
      maxlength: MAX_NAME,
      autocomplete: "off",
      autofocus: true,
      enterkeyhint: "send",
    })
  );
  const refusal = el("div", { role: "alert" });
  const submit = el("button.button.main", {}, tr("Send"));

  /** @param {Event} event */
  async function send(event) {
    event.preventDefault();
    submit.disabled = true;
    const answer = await ask("board/send", { ...credentials(), ...current(), name: input.value });
    submit.disabled = false;
    lastName.write(input.value);
    if (!answer.problem) {
      dialog.close();
      sent += 1;
      return follow();
    }
    const mend = () => {
      dialog.close();
      adopt(answer.background);
    };
    fill(
      refusal,
      el("p.verdict.refused", {}, answer.problem),
      answer.background && el("div.buttons", {}, button(tr("Take the board’s settings"), mend)),
    );
  }

  const { dialog } = openDialog(tr("Send to the room"), [
    el("form.naming", { onsubmit: send }, el("label", {}, tr("Your name, or your group’s"), input), submit),
    refusal,
    el("p.note", {}, tr("The room sees this name and your option. Sending again moves your point.")),
  ]);
  input.select();
}

function openBallot() {
  offeredVote = board.news?.vote?.id ?? "";
  openDialog(tr("Vote"), ballot);
}

/** @param {BoardVote | null} vote */
function showBallot(vote) {
  if (!vote?.open) return ballot.closest("dialog")?.close();
  refill(ballot, [vote, language()], () => [
    vote.candidates.map(({ key, name, words }) => {
      const choice = button("", () => tell("vote", { key }), key === vote.choice ? "main" : "plain", {
        "aria-pressed": String(key === vote.choice),
      });
      return fill(choice, el("b", {}, name), el("span", {}, words));
    }),
    el(
      "p.note",
      { role: "status" },
      vote.choice ? tr("Your vote is in. You can change it until the vote ends.") : tr("Choose one."),
    ),
  ]);
  const isFree = !session.pointerDown && !document.querySelector("dialog[open]");
  if (vote.id !== offeredVote && !vote.choice && !board.news?.presenter && isFree) openBallot();
}

function showStrip() {
  const { news } = board;
  if (!strip.isConnected) byId("results")?.prepend(strip);
  strip.hidden = !news;
  showBallot(news?.vote ?? null);
  if (!news) return;
  const { presenter, name, vote } = news;
  const state = board.lost || (name ? tr("Sent: {name}", { name }) : "");
  refill(strip, [presenter, state, sent, vote?.open, language()], () => [
    vote?.open && button(tr("Vote"), openBallot, "main", { id: "vote" }),
    button(tr("Send to the room"), openSending, presenter || vote?.open ? "plain" : "main", { id: "send" }),
    button(tr("Board"), showBoard, presenter ? "main" : "plain", { id: "show-board" }),
    el("span", { role: "status" }, state),
    button("×", () => leave(), "quiet", { "aria-label": tr("Leave the board"), title: tr("Leave the board") }),
  ]);
}

onNews(showStrip);
