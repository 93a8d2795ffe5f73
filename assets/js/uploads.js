// Loading a table: a preview of what was read, where the user picks the sheet and the columns.

import { chooseTable, review } from "./preview/dialog.js";
import { request } from "./server.js";
import { change, current, valuesOf } from "./session.js";

export async function uploadStep(field, step) {
  if (step === "review") return review(field, valuesOf()[field]);
  if (step === "remove") {
    const removed = await request("table", { ...current(), field, upload: null });
    return removed && change(removed.changes);
  }
  chooseTable((file) => review(field, file));
}
