// Messages above the page. Each source has one at a time, which stays until it is mended or dismissed.

import { button, byId, el, refill } from "./dom.js";
import { tr } from "./setup.js";

const messages = new Map();

export const warn = (source, ...lines) => post(source, "", lines);

/** For what is no fault. */
export const advise = (source, ...lines) => post(source, "advice", lines.filter(Boolean));

function post(source, look, lines) {
  if (lines.length) messages.set(source, { look, texts: lines });
  else if (!messages.delete(source)) return;
  refill(byId("alerts"), [...messages], () =>
    [...messages].map(([key, { look, texts }]) =>
      el(
        `div.alert.${look}`,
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
