// Messages above the page. Each source has one at a time, which stays until it is mended or dismissed.

import { button, byId, el, refill } from "./dom.js";
import { tr } from "./setup.js";

const messages = new Map();

export function warn(source, ...lines) {
  if (lines.length) messages.set(source, lines);
  else if (!messages.delete(source)) return;
  refill(byId("alerts"), [...messages], () =>
    [...messages].map(([key, texts]) =>
      el(
        "div.alert",
        {},
        el(
          "div",
          {},
          texts.map((text) => el("p", {}, text)),
        ),
        button("×", () => warn(key), "quiet", { "aria-label": tr("Dismiss") }),
      ),
    ),
  );
}

export const clearWarnings = () => [...messages.keys()].forEach((source) => warn(source));
