// Modal dialogs. The browser's own traps the focus, closes on Escape and gives the focus back.

import { button, byId, el } from "./dom.js";
import { tr } from "./setup.js";

export function openDialog(title, content, look = "") {
  const alerts = byId("alerts");
  const body = el("div.dialog-body", { tabindex: 0 }, content);
  const close = button("×", () => dialog.close(), "quiet", { "aria-label": tr("Close") });
  const head = el("div.dialog-head", {}, el("h2", {}, title), close);
  const dialog = el(`dialog.${look}`, { "aria-label": title }, head, alerts, body);
  dialog.addEventListener("close", () => {
    const above = [...document.querySelectorAll("dialog[open] > .dialog-head")].at(-1) ?? byId("header");
    if (dialog.contains(alerts)) above.after(alerts);
    dialog.remove();
  });
  dialog.addEventListener("pointerdown", ({ target }) => target === dialog && dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return { dialog, body };
}
