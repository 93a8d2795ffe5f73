// @ts-check
// Saving a file. At a plain http address, as in a room, Chrome holds back all but a few kinds of file and
// does not tell the page, so the page says what to do.

import { advise } from "./alerts.js";
import { el } from "./dom.js";
import { tr } from "./setup.js";

const NEVER_HELD = /\.(csv|json|png|txt)$/;

/** @param {string} name */
function otherWay(name) {
  if (name.endsWith(".xlsx"))
    return tr("Or use CSV, in the same menu: Excel opens it, and it is not held back.");
  if (name.endsWith(".svg")) return tr("Or use PNG, which is not held back.");
  return name.endsWith(".html") ? tr("Or print the document, and choose “Save as PDF”.") : "";
}

/**
 * @param {string} name
 * @param {BlobPart} content
 */
export function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  if (isSecureContext || NEVER_HELD.test(name)) return advise("download");
  const held = tr(
    "Chrome may hold back “{name}”, because this address starts with http, not https. To get it, choose “Keep” in Chrome’s message or in its downloads.",
    { name },
  );
  advise("download", held, otherWay(name));
}
