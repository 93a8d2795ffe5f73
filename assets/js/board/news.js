// @ts-check
// Following the open tab's board. The server keeps it, so a page that slept only has to ask again.

import { warn } from "../alerts.js";
import { ask, request } from "../server.js";
import { change, current, onChange, session } from "../session.js";
import { language } from "../setup.js";
import { boardCode, credentials, forgetOpened, join, keepOpened } from "./membership.js";

const PROJECTOR_MS = 600;
const PHONE_MS = 3000;
const PATIENCE_MS = 15_000; // a request that was under way as the phone fell asleep may never end

/** `whole` is set while the board is on screen. `lost` says why the last news did not come. */
export const board = { news: /** @type {BoardNews | null} */ (null), whole: false, lost: "" };

/** @type {(() => void)[]} */
const listeners = [];
/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;
let latest = 0;
let heardFor = "";
let askedFor = "";

/** @param {() => void} listener */
export const onNews = (listener) => listeners.push(listener);

const subject = () => JSON.stringify([boardCode(), language(), board.whole]);

/** Ask now, and go on asking. */
export async function follow() {
  clearTimeout(timer);
  const [turn, code] = [++latest, boardCode()];
  askedFor = subject();
  if (board.news?.code !== code) board.news = null;
  if (code) {
    const abort = new AbortController();
    const patience = setTimeout(() => abort.abort(), PATIENCE_MS);
    const revision = heardFor === askedFor ? board.news?.revision : null;
    const answer = await ask("board/news", { ...credentials(), revision, whole: board.whole }, { abort });
    clearTimeout(patience);
    if (turn !== latest) return;
    if (answer.gone) return leave(answer.problem);
    board.lost = answer.problem ?? "";
    if (!answer.problem) [board.news, heardFor] = [{ ...board.news, ...answer, code }, askedFor];
    const isProjected = board.whole && board.news?.presenter;
    if (!document.hidden) timer = setTimeout(follow, isProjected ? PROJECTOR_MS : PHONE_MS);
  }
  for (const listener of listeners) listener();
}

/** @param {string} [code] none leaves the tab's board */
export function switchTo(code) {
  join(current().tab ?? "", code);
  change({}, { recorded: false }); // which rewrites the address
}

/** @param {string} [reason] why the board is no more */
export function leave(reason) {
  if (reason !== undefined) forgetOpened(boardCode() ?? "");
  switchTo();
  if (reason) warn("board", reason);
}

export const showBoard = () => dispatchEvent(new Event("kayar:show-board"));

export async function openBoard() {
  const asked = current();
  const opened = await request("board/open", asked);
  if (!opened) return false;
  keepOpened({ ...opened, tab: asked.tab });
  switchTo(opened.code);
  return true;
}

/**
 * @param {string} path
 * @param {object} details
 */
export async function tell(path, details) {
  const answer = await request(`board/${path}`, { ...credentials(), ...details });
  if (answer) await follow();
  return answer;
}

onChange(() => session.tab && askedFor !== subject() && follow());
document.addEventListener("visibilitychange", () => !document.hidden && follow());
