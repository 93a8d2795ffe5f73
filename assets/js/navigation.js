// Opening a tab: from an address, from the menu, or with values from elsewhere.

import { clearWarnings, warn } from "./alerts.js";
import { join } from "./board/membership.js";
import { byId } from "./dom.js";
import { mark } from "./freshness.js";
import { ask } from "./server.js";
import { replace, session, valuesOf } from "./session.js";
import { setup, tabNamed, tr } from "./setup.js";

let latest = 0;

/** The server checks the values first, and says which it had to leave out. */
export async function openTab(tab, { values, query, push = true } = {}) {
  const turn = ++latest;
  const given = values !== undefined || query !== undefined;
  mark("working");
  const opened = await ask("open", { tab, query, values: values ?? valuesOf(tab) ?? {} });
  if (turn !== latest) return;
  clearWarnings();
  if (opened.problem) {
    warn("open", opened.problem);
    mark(session.tab ? "ready" : "stale");
    if (!session.tab)
      setTimeout(() => openTab(tab, opened.offline ? { values, query, push } : { values: {}, push }), 2000);
    return;
  }
  if (tab !== session.tab) {
    if (push) history.pushState(null, "", setup.root + tab);
    session.tab = tab;
    dispatchEvent(new Event("kayar:switched"));
    byId("controls").inert = byId("toolbar").inert = true; // until they are the new tab's
    scrollTo(0, 0);
    byId("controls").scrollTo(0, 0);
  }
  warn("open", ...opened.problems);
  // What was left out stays one undo away.
  replace(opened.values, { recorded: given || opened.problems.length > 0 });
}

export async function openAddress({ resumed = false } = {}) {
  const path = location.pathname.slice(setup.root.length).replace(/\/$/, "");
  const tab = tabNamed(path)?.name ?? setup.tabs[0].name;
  const parameters = location.search
    .slice(1)
    .split("&")
    .filter((pair) => pair && !pair.startsWith("lang="));
  const board = new URLSearchParams(location.search).get("board");
  if (board) join(tab, board.toUpperCase());
  // After a reload, the browser's memory is at least as new as the address.
  const fromAddress = parameters.length > 0 && !(resumed && valuesOf(tab));
  await openTab(tab, { query: fromAddress ? parameters.join("&") : undefined, push: false });
  if (path && path !== tab) warn("path", tr("There is no tab called “{name}”.", { name: path.slice(0, 40) }));
}

addEventListener("popstate", () => openAddress({ resumed: true }));
