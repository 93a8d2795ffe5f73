// @ts-check
// Which board each tab belongs to, and the secret by which the server knows this browser there.

import { session } from "../session.js";
import { memory } from "../setup.js";

const KEPT_BOARDS = 50;
const joinedStore = memory("sessionStorage", "boards");
const openedStore = memory("localStorage", "opened-boards:1");
const senderStore = memory("localStorage", "sender");

/** @type {Record<string, string>} */
const joined = joinedStore.read() ?? {};

/** @type {{code: string, tab: string, secret: string}[]} */
let opened = openedStore.read() ?? [];

const randomSecret = () =>
  [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

/** @type {string} */
const sender = senderStore.read() ?? randomSecret();

/** @returns {string | undefined} */
export const boardCode = () => joined[session.tab ?? ""];

/**
 * @param {string} tab
 * @param {string} [code] none leaves the tab's board
 */
export function join(tab, code) {
  if (code) joined[tab] = code;
  else delete joined[tab];
  joinedStore.write(joined);
  senderStore.write(sender);
}

/** @param {(typeof opened)[number]} board */
export function keepOpened(board) {
  opened = [...(openedStore.read() ?? opened), board].slice(-KEPT_BOARDS);
  openedStore.write(opened);
}

/** @param {string} code */
export function forgetOpened(code) {
  opened = /** @type {typeof opened} */ (openedStore.read() ?? opened).filter((board) => board.code !== code);
  openedStore.write(opened);
}

/** The newest board that this browser opened on the tab. */
export const lastOpened = () => opened.filter(({ tab }) => tab === session.tab).at(-1)?.code;

/** What every request about a board starts with. */
export const credentials = (code = boardCode()) => ({
  code,
  secret: opened.find((board) => board.code === code)?.secret ?? sender,
});
