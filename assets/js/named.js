// Named scenarios, kept in the browser, and their comparison.

import { warn } from "./alerts.js";
import { openDialog } from "./dialogs.js";
import { button, el, fill } from "./dom.js";
import { openTab } from "./navigation.js";
import { drawPanels } from "./panels.js";
import { request } from "./server.js";
import { current, session } from "./session.js";
import { memory, setup, tr } from "./setup.js";

const MAX_COMPARED = 4;
const store = memory("localStorage", "named:1");
const ticks = memory("sessionStorage", "compared");

export function namedScenarios() {
  const kept = store.read();
  return Array.isArray(kept) ? kept.filter((item) => item?.name && item.tab && item.values) : [];
}

/** Add scenarios and give their names. One whose name is taken by other settings gets a number. */
export function keepScenarios(added) {
  const all = namedScenarios();
  const names = added.map(({ name: wished, tab, values }) => {
    for (let copy = 1; ; copy += 1) {
      const name = copy === 1 ? wished : `${wished.slice(0, 72)} (${copy})`;
      const taken = all.find((other) => other.tab === tab && other.name === name);
      if (!taken) all.push({ name, tab, values });
      if (!taken || JSON.stringify(taken.values) === JSON.stringify(values)) return name;
    }
  });
  if (all.length > setup.limits.named) {
    warn(
      "named",
      tr("A browser keeps at most {count} named scenarios. Delete some first.", {
        count: setup.limits.named,
      }),
    );
  } else if (!store.write(all))
    warn("named", tr("This browser refuses to store scenarios. Share the link to keep this one."));
  else return names;
  return [];
}

const ofThisTab = () => namedScenarios().filter(({ tab }) => tab === session.tab);

/** Those that are ticked in Compare: at first, the newest. */
export function comparedScenarios() {
  const names = ticks.read()?.[session.tab];
  return ofThisTab()
    .filter(({ name }) => names?.includes(name) ?? true)
    .slice(-MAX_COMPARED);
}

export function openNamed() {
  const ticked = new Set(comparedScenarios().map(({ name }) => name));
  const keepTicks = () => ticks.write({ ...ticks.read(), [session.tab]: [...ticked] });
  const list = el("ul.named");
  const comparison = el("div.comparison.panels");
  let compared = null;
  const source = {
    numbers: (panel, format) => request("compare/numbers", { scenarios: compared.scenarios, panel, format }),
    notes: () => compared.notes,
  };
  const download = button(tr("All as xlsx"), () => source.numbers(null, "xlsx"), "quiet", { hidden: true });
  const input = el("input", {
    name: "name",
    required: true,
    maxlength: 80,
    autocomplete: "off",
    autofocus: !matchMedia("(pointer: coarse)").matches, // a phone's keyboard would cover the charts
  });
  let turn = 0;

  function save(event) {
    event.preventDefault();
    if (!input.value.trim()) return;
    const [name] = keepScenarios([{ name: input.value.trim(), ...current() }]);
    if (name) ticked.add(name);
    if (ticked.size > MAX_COMPARED) ticked.delete([...ticked][0]);
    keepTicks();
    input.value = "";
    redraw();
  }

  function entry({ name, tab, values }) {
    const tick = () => {
      if (!ticked.delete(name)) ticked.add(name);
      keepTicks();
      compare();
    };
    const open = () => {
      dialog.close();
      openTab(tab, { values });
    };
    const remove = () => {
      if (!confirm(tr("Delete “{name}”?", { name }))) return;
      store.write(namedScenarios().filter((other) => other.tab !== tab || other.name !== name));
      ticked.delete(name);
      keepTicks();
      redraw();
      input.focus();
    };
    const box = el("input", { type: "checkbox", checked: ticked.has(name), onchange: tick });
    return el(
      "li",
      {},
      el("label", {}, box, name),
      button(tr("Open"), open, "quiet"),
      button(tr("Delete"), remove, "quiet"),
    );
  }

  async function compare() {
    for (const box of list.querySelectorAll("input"))
      box.disabled = !box.checked && ticked.size >= MAX_COMPARED;
    const scenarios = ofThisTab().filter(({ name }) => ticked.has(name));
    const asked = ++turn;
    const answer = scenarios.length > 0 && (await request("compare", { scenarios }));
    if (asked !== turn || !dialog.open) return;
    compared = answer && { scenarios, notes: answer.notes };
    download.hidden = !answer;
    drawPanels(comparison, answer ? [...answer.charts, ...answer.panels] : [], source);
  }

  function redraw() {
    fill(list, ofThisTab().map(entry));
    compare();
  }

  const form = el(
    "form.naming",
    { onsubmit: save },
    el("label", {}, tr("Name the settings on screen"), input),
    el("button.button.main", {}, tr("Save")),
  );
  const hint = el(
    "p.note",
    {},
    tr("Named scenarios stay in this browser. Tick up to four to compare them; those go into the Report too."),
  );
  const { dialog } = openDialog(
    tr("Save and compare"),
    [el("div.choosing", {}, form, list), el("div.hint", {}, hint, download), comparison],
    "widest",
  );
  dialog.addEventListener("close", () => drawPanels(comparison, []));
  redraw();
}
