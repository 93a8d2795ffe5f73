// Numbers as users type them, in boxes and in editable tables.

import { language } from "./setup.js";

/** A typed number, with a decimal point or comma. Anything else stays text, for the server to name. */
export function readNumber(text) {
  const bare = String(text ?? "")
    .replace(/\s/g, "")
    .replace("−", "-");
  if (bare === "") return null;
  if (language() === "en" && /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(bare))
    return Number(bare.replaceAll(",", ""));
  const value = Number(bare.replace(",", "."));
  return Number.isFinite(value) ? value : text;
}

function writeNumber(value) {
  if (typeof value !== "number") return value ?? "";
  const notation = value && Math.abs(value) < 1e-3 ? "scientific" : "standard";
  return value.toLocaleString(language(), { maximumSignificantDigits: 6, useGrouping: false, notation });
}

window.dashAgGridFunctions = { readNumber, writeNumber };
