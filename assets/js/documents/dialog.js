// @ts-check
// Showing a document: one HTML file that needs nothing else, to print, save or open as a page.

import { warn } from "../alerts.js";
import { openDialog } from "../dialogs.js";
import { button, el, fill } from "../dom.js";
import { saveFile } from "../downloads.js";
import { session } from "../session.js";
import { language, setup, tr } from "../setup.js";

/**
 * @param {string} title
 * @param {HTMLElement} main
 */
async function pageOf(title, main) {
  const sheets = ["content.css", "documents/documents.css"];
  const styles = await Promise.all(sheets.map(async (name) => (await fetch(`${setup.root}assets/${name}`)).text()));
  const head = el(
    "head",
    {},
    el("meta", { charset: "utf-8" }),
    el("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    el("title", {}, `Kayar · ${title}`),
    el("style", {}, styles),
  );
  return el("html", { lang: language() }, head, el("body", {}, main));
}

/** @param {Element} root */
const sourceOf = (root) => `<!DOCTYPE html>\n${root.outerHTML}`;

/**
 * @param {string} title
 * @param {string} name for its file
 * @param {() => Promise<HTMLElement | null>} build gives its `main`, or null after a refusal
 * @param {(page: Document) => void} [adjust] changes it once it is laid out, as on paper
 */
export async function openDocument(title, name, build, adjust) {
  const { dialog, body } = openDialog(title, el("p", {}, tr("Computing…")), "wide");
  let page;
  try {
    const main = await build();
    page = main && sourceOf(await pageOf(title, main));
    if (page && adjust) page = await adjusted(page, adjust);
  } catch {
    warn("request", tr("The document could not be drawn. Try again."));
  }
  if (!page) return dialog.close();
  const address = URL.createObjectURL(new Blob([page], { type: "text/html" }));
  const frame = el("iframe", { title, srcdoc: page });
  const held = tr("At this address Chrome may hold back the download. To keep the document, save it as PDF.");
  fill(
    body,
    el(
      "div.buttons",
      {},
      button(tr("Download"), () => saveFile(`kayar-${session.tab}-${name}-${language()}.html`, page)),
      el("a.button", { href: address, target: "_blank" }, tr("Open as a page")),
      button(tr("Print or save as PDF"), () => frame.contentWindow.print(), "main"),
    ),
    !isSecureContext && el("p.note", {}, held),
    frame,
  );
}

/**
 * @param {string} page
 * @param {(page: Document) => void} adjust
 */
async function adjusted(page, adjust) {
  const frame = el("iframe", { srcdoc: page, style: "position: fixed; visibility: hidden; width: 210mm" });
  await new Promise((loaded) => {
    frame.addEventListener("load", loaded);
    document.body.append(frame);
  });
  adjust(frame.contentDocument);
  const source = sourceOf(frame.contentDocument.documentElement);
  frame.remove();
  return source;
}
