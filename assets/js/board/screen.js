// @ts-check
// The board itself: the room's points, the list of who has sent, and the presenter's buttons.

import { openDialog } from "../dialogs.js";
import { button, byId, el, fill, refill } from "../dom.js";
import { drawPanels } from "../panels.js";
import { request } from "../server.js";
import { valuesOf } from "../session.js";
import { tr } from "../setup.js";
import { askForLink, linkSection } from "../sharing.js";
import { credentials } from "./membership.js";
import { openMinutes } from "./minutes.js";
import { board, follow, leave, onNews, tell } from "./news.js";
import { adopt } from "./strip.js";

const parts = {
  said: el("div.board-said", { "aria-live": "polite" }),
  plot: el("div.board-plot.spot"),
  link: el("div.board-link"),
  list: el("ol.board-list"),
  buttons: el("div.board-buttons"),
  foot: el("p.note.board-foot"),
};
/** @type {Set<string>} */
const ticked = new Set();
/** @type {HTMLDialogElement | undefined} */
let dialog;

/**
 * @param {string} action
 * @param {object} [details]
 */
const manage = (action, details) => tell("manage", { action, ...details });

/** @param {string} format */
const downloadTable = (format) => request("board/table", { ...credentials(), format });

/** @param {Values | undefined} option */
function openOption(option) {
  const background = board.news?.whole?.background;
  dialog?.close();
  adopt({ ...background, ...option });
}

/**
 * @param {BoardEntry} entry
 * @param {BoardNews} news
 */
function listed({ key, name, words, shortcoming, option, votes }, { presenter, vote }) {
  const tick = () => ticked.delete(key) || ticked.add(key);
  const remove = () => confirm(tr("Remove “{name}” from the board?", { name })) && manage("remove", { keys: [key] });
  return el(
    vote?.candidates.some((candidate) => candidate.key === key) ? "li.candidate" : "li",
    {},
    el(
      "label",
      {},
      presenter && !vote && el("input", { type: "checkbox", id: `tick-${key}`, checked: ticked.has(key), onchange: tick }),
      el("span", {}, el("b", {}, name), votes && el("b.votes", {}, votes), el("small", {}, words), el("small.loss", {}, shortcoming)),
    ),
    option && button(tr("Open"), () => openOption(option), "quiet", { id: `open-${key}` }),
    presenter && button("×", remove, "quiet", { id: `remove-${key}`, "aria-label": tr("Remove “{name}”", { name }) }),
  );
}

/** @param {BoardVote | null} vote */
function voteButton(vote) {
  const attributes = { id: "board-vote" };
  if (vote?.open) return button(tr("End the vote"), () => manage("end_vote"), "main", attributes);
  if (vote) return button(tr("Clear the vote"), () => manage("clear_vote"), "plain", attributes);
  const start = async () => (await manage("vote", { keys: [...ticked] })) && ticked.clear();
  return button(tr("Put to a vote"), start, "plain", attributes);
}

async function closeBoard() {
  if (!confirm(tr("Delete this board for everyone? Save the minutes first if you need them."))) return;
  if (await request("board/manage", { ...credentials(), action: "close" })) leave("");
}

/**
 * @param {WholeBoard} whole
 * @param {BoardVote | null} vote
 */
const presentersButtons = ({ hidden, revealed }, vote) => [
  hidden
    ? button(tr("Show the points"), () => manage("show"), "main", { id: "board-veil" })
    : button(tr("Hide the points"), () => manage("hide"), "plain", { id: "board-veil" }),
  revealed
    ? button(tr("Hide the frontier"), () => manage("conceal"), "plain", { id: "board-frontier" })
    : button(tr("Reveal the frontier"), () => manage("reveal", { values: valuesOf() }), "plain", { id: "board-frontier" }),
  voteButton(vote),
  button(tr("Minutes"), openMinutes, "quiet", { id: "board-minutes" }),
  button(tr("Table (CSV)"), () => downloadTable("csv"), "quiet"),
  button(tr("Table (xlsx)"), () => downloadTable("xlsx"), "quiet"),
  button(tr("Delete the board"), closeBoard, "quiet"),
];

/**
 * A phone has room for one name on the plot.
 * @param {Chart} chart
 * @param {string | null} name
 */
function namingOnly(chart, name) {
  const label = (/** @type {string} */ hover) => (hover.startsWith(`${name}\n`) ? name : "");
  const traces = chart.traces.map((trace) =>
    trace.text ? { ...trace, text: trace.hovertext.map(label), textposition: "top center" } : trace,
  );
  return { ...chart, traces };
}

/**
 * @param {WholeBoard} whole
 * @param {string | null} name
 */
function showPlot({ panels, notes, question }, name) {
  const source = {
    numbers: (/** @type {string} */ _, /** @type {string} */ format) => downloadTable(format),
    subject: () => question,
    notes: () => notes,
  };
  const isNarrow = matchMedia("(max-width: 800px)").matches;
  drawPanels(parts.plot, isNarrow ? panels.map((chart) => namingOnly(chart, name)) : panels, source);
}

/** Plotly's events can be had only once it has drawn, which it has by the time the pointer comes. */
function listenToPoints() {
  const plot = parts.plot.querySelector(".plot");
  if (!plot?.on || plot.opensOptions) return;
  plot.opensOptions = true;
  plot.on("plotly_click", (/** @type {{points: {customdata: number}[]}} */ { points }) =>
    openOption(board.news?.whole?.options[points[0].customdata]),
  );
}

function show() {
  const { news, lost } = board;
  if (!dialog?.open) return;
  if (!credentials().code) return dialog.close();
  const trouble = lost || news?.whole?.trouble;
  refill(parts.said, [news?.whole?.sentence, news?.job, trouble], () => [
    el("p.sentence", {}, news?.whole?.sentence ?? tr("Computing…")),
    news?.job && el("p.note", {}, tr("Looking for the frontier."), " ", news.job.text),
    trouble && el("p.verdict.refused", {}, trouble),
  ]);
  if (!news?.whole) return;
  const { whole, presenter, vote } = news;
  const focused = document.activeElement?.id;
  dialog.classList.toggle("gathering", whole.panels.length === 0);
  fill(dialog.querySelector(".dialog-head h2"), whole.question);
  refill(parts.list, [whole.entries, presenter, vote?.id, whole.question], () => whole.entries.map((entry) => listed(entry, news)));
  refill(parts.buttons, [presenter, whole.hidden, whole.revealed, vote?.open, whole.question], () =>
    presenter ? presentersButtons(whole, vote) : [],
  );
  refill(parts.foot, [whole.badge, whole.expiry], () => [
    whole.badge && el(`span.badge.${whole.badge.kind}`, { title: whole.notes.join("\n") }, whole.badge.label),
    " ",
    whole.expiry,
  ]);
  showPlot(whole, news.name);
  if (focused && !dialog.contains(document.activeElement)) byId(focused)?.focus();
}

async function open() {
  if (dialog?.open) return;
  for (const part of [parts.list, parts.buttons, parts.foot, parts.link]) refill(part, null, () => []);
  dialog = openDialog(tr("Board"), Object.values(parts), "board").dialog;
  dialog?.addEventListener("close", () => {
    drawPanels(parts.plot, []);
    delete board.news?.whole;
    board.whole = false;
    follow();
  });
  board.whole = true;
  show();
  follow();
  fill(parts.link, linkSection(await askForLink({ bare: true })));
}

parts.plot.addEventListener("pointerover", listenToPoints);
addEventListener("kayar:show-board", open);
onNews(show);
