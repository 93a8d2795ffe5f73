// The link with its QR code, and the workspace file.

import { boardCode, lastOpened } from "./board/membership.js";
import { openBoard, showBoard, switchTo } from "./board/news.js";
import { openDialog } from "./dialogs.js";
import { button, chooseFile, el } from "./dom.js";
import { keepScenarios, namedScenarios } from "./named.js";
import { openTab } from "./navigation.js";
import { ask, request, sendFile } from "./server.js";
import { allValues, current, replace, session } from "./session.js";
import { setup, tabNamed, tr } from "./setup.js";

export const askForLink = (options = {}) =>
  ask("link", {
    ...current(),
    origin: location.origin,
    root: setup.root,
    board: options.bare || options.forRoom ? boardCode() : null,
    bare: options.bare,
  });

const unreachable = (contained) =>
  contained
    ? tr(
        "This address works on this computer alone: in a container, Kayar cannot see the one that others reach. Open Kayar at this computer’s network address and share from there, or set KAYAR_ROOM_URL.",
      )
    : tr(
        "This address works on this computer alone. For a room, start Kayar with: kayar serve --host 0.0.0.0",
      );

export function linkSection({ problem, address, code, local, contained, files }) {
  if (problem) return el("p.verdict.refused", {}, problem);
  const input = el("input", { readonly: true, value: address, "aria-label": tr("Link") });
  const copy = async ({ target }) => {
    input.select();
    // The clipboard API is absent on a room's plain http address.
    await (navigator.clipboard?.writeText(address) ?? Promise.reject()).catch(() =>
      document.execCommand("copy"),
    );
    target.textContent = tr("Copied");
  };
  return [
    el("div.naming", {}, input, button(tr("Copy"), copy, "main")),
    local && el("p.verdict.refused", {}, unreachable(contained)),
    code && el("img.code", { src: code, alt: tr("QR code of the link") }),
    files.length > 0 &&
      el(
        "p.note",
        {},
        tr("The link needs files that stay on this server: {names}. Elsewhere, share the workspace.", {
          names: files.join(", "),
        }),
      ),
  ];
}

function boardSection(close) {
  const show = (code) => {
    switchTo(code);
    close();
    showBoard();
  };
  const known = boardCode() ?? lastOpened();
  const open = async () => (await openBoard()) && show(boardCode());
  return [
    el("h3", {}, tr("Board")),
    el("p", {}, tr("Everyone sends an option from their phone, and the room sees them all on one plot.")),
    el(
      "div.buttons",
      {},
      known && button(tr("Show board {code}", { code: known }), () => show(known)),
      button(tr("Open a board"), open, known ? "plain" : "main"),
    ),
  ];
}

export async function openSharing() {
  const save = () =>
    request("workspace/save", { tab: session.tab, tabs: allValues(), named: namedScenarios() });
  const open = () =>
    chooseFile(async (file) => {
      const workspace = await sendFile("workspace/open", file, setup.limits.workspace);
      if (!workspace) return;
      dialog.close();
      for (const [tab, values] of Object.entries(workspace.tabs)) {
        if (tab !== workspace.tab) replace(values, { tab });
      }
      await openTab(workspace.tab, { values: workspace.tabs[workspace.tab] ?? {} });
      keepScenarios(workspace.named);
    });
  const { dialog } = openDialog(tr("Share"), [
    linkSection(await askForLink({ forRoom: true })),
    tabNamed(session.tab).board && boardSection(() => dialog.close()),
    el("h3", {}, tr("Workspace")),
    el(
      "p",
      {},
      tr("One file holds every tab's settings, your named scenarios and the files that you loaded."),
    ),
    el("div.buttons", {}, button(tr("Open a workspace"), open), button(tr("Save the workspace"), save)),
  ]);
}
