// Loading a table: a preview of what was read, where the user picks the sheet and the columns.

import { openDialog } from "./dialogs.js";
import { button, chooseFile, el, fill } from "./dom.js";
import { tableOf } from "./panels.js";
import { request, sendFile } from "./server.js";
import { change, current, valuesOf } from "./session.js";
import { setup, tr } from "./setup.js";

export async function uploadStep(field, step) {
  if (step === "review") return review(field, valuesOf()[field]);
  if (step === "remove") {
    const removed = await request("table", { ...current(), field, upload: null });
    return removed && change(removed.changes);
  }
  chooseFile(async (file) => {
    const kept = await sendFile("file", file, setup.limits.upload);
    if (kept) review(field, kept.file);
  });
}

function select(name, label, options, chosen, choose) {
  const items = options.map(([value, text]) => el("option", { selected: value === chosen }, text));
  const onchange = ({ target }) => choose(options[target.selectedIndex][0]);
  return el("label", {}, label, el("select", { name, onchange }, items));
}

function rolePicker({ name, label, required, many }, { headers, columns }, choose) {
  const chosen = columns[name] ?? [];
  const options = headers.map((header, index) => [index, `${index + 1}. ${header}`]);
  if (!many) {
    const none = [undefined, required ? tr("Choose a column") : tr("Not used")];
    return select(name, label, [none, ...options], chosen[0], (index) =>
      choose(index === undefined ? [] : [index]),
    );
  }
  const toggled = (index) =>
    chosen.includes(index) ? chosen.filter((other) => other !== index) : [...chosen, index];
  const ticks = options.map(([index, text]) => {
    const onchange = () => choose(toggled(index).sort((a, b) => a - b));
    return el(
      "label",
      {},
      el("input", { type: "checkbox", name: `${name}-${index}`, checked: chosen.includes(index), onchange }),
      text,
    );
  });
  return el("fieldset", {}, el("legend", {}, label), ticks);
}

function choices({ preview, roles }, upload, retry) {
  const pick = (role) => (positions) =>
    retry({
      columns: Object.entries({ ...Object.fromEntries(upload.columns ?? []), [role.name]: positions }),
    });
  const detect = [null, tr("Detect")];
  const sheets = preview.sheets.map((name) => [name, name]);
  const decimals = [detect, [".", tr("Point (1.5)")], [",", tr("Comma (1,5)")]];
  const orders = [detect, [true, tr("Day first (31/01)")], [false, tr("Month first (01/31)")]];
  return el(
    "div.pickers",
    {},
    sheets.length > 1 &&
      select("sheet", tr("Sheet"), sheets, preview.sheet, (sheet) => retry({ sheet, columns: [] })),
    roles.map((role) => rolePicker(role, preview, pick(role))),
    select("decimal", tr("Decimal mark"), decimals, upload.decimal ?? null, (decimal) => retry({ decimal })),
    preview.columns.date?.length > 0 &&
      select("dates", tr("Order in dates"), orders, upload.day_first ?? null, (day_first) =>
        retry({ day_first }),
      ),
  );
}

async function review(field, file) {
  let upload = file;
  let opened;
  async function retry(changes) {
    const asked = (upload = { ...upload, ...changes });
    const read = await request("table", { ...current(), field, upload });
    if (!read || asked !== upload) return;
    opened ??= openDialog(file.name, [], "wide");
    const { preview, fault } = read;
    const focused = document.activeElement.name;
    const use = () => {
      opened.dialog.close();
      change(read.changes);
    };
    const title = tr("The first rows, as they were read");
    fill(
      opened.body,
      el(`p.verdict.${fault ? "refused" : ""}`, { role: "status" }, fault ?? tr("This table can be used.")),
      preview && [
        choices(read, upload, retry),
        el("h3", {}, title),
        tableOf({
          title,
          header: preview.headers,
          rows: preview.rows.map((row) => row.map((text) => ({ text }))),
        }),
        el(
          "p.note",
          {},
          tr("Rows in all: {count}. A blank is missing; a zero is zero.", { count: preview.rowCount }),
        ),
        ...preview.notices.map((notice) => el("p.note", {}, notice)),
      ],
      el(
        "div.buttons",
        {},
        button(tr("Cancel"), () => opened.dialog.close()),
        button(tr("Use this table"), use, "main", { disabled: Boolean(fault) }),
      ),
    );
    if (focused) opened.body.querySelector(`[name="${CSS.escape(focused)}"]`)?.focus();
  }
  await retry({});
}
