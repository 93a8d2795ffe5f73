// What surrounds the results: the menu, the tools, the head of the controls and the list of views.

import { clearWarnings } from "./alerts.js";
import { openBrief } from "./documents/brief.js";
import { openReport } from "./documents/report.js";
import { button, byId, el, refill } from "./dom.js";
import { openNamed } from "./named.js";
import { openTab } from "./navigation.js";
import { present, presenting } from "./presenting.js";
import { request } from "./server.js";
import { canTravel, change, current, onChange, replace, session, travel, valuesOf } from "./session.js";
import { language, setLanguage, setup, tabNamed, tr } from "./setup.js";
import { openSharing } from "./sharing.js";
import { startTour } from "./tour.js";

const root = document.documentElement;
const offered = {};
const unfolded = new Set(); // the tabs whose every view is listed

const iconButton = (label, onclick, id) =>
  button("", onclick, "quiet.icon", { id, title: label, "aria-label": label });

function switchLanguage() {
  setLanguage(language() === "fr" ? "en" : "fr");
  clearWarnings();
  change({}, { recorded: false });
}

function menu() {
  const link = ({ name, title }) => {
    const onclick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      openTab(name);
    };
    return el(
      "a",
      { id: `tab-${name}`, href: setup.root + name, onclick, "aria-current": name === session.tab && "page" },
      tr(title),
    );
  };
  const group = ({ label, tabs }) =>
    el(
      "div",
      { role: "group", "aria-label": tr(label) },
      el("span", { "aria-hidden": "true" }, tr(label)),
      tabs.map(tabNamed).map(link),
    );
  const other = language() === "fr" ? ["English", "en"] : ["Français", "fr"];
  return [
    button(tr("Skip to the results"), () => byId("results").focus(), "main.skip"),
    el("span.brand", {}, el("img", { src: `${setup.root}assets/icon.svg`, alt: "" }), "Kayar"),
    el("nav", { "aria-label": tr("Tabs") }, setup.groups.map(group)),
    el(
      "div.tools",
      {},
      button(tr("Compare"), openNamed, "quiet", { id: "compare" }),
      button(tr("Share"), openSharing, "quiet", { id: "share" }),
      button(tr("Brief"), openBrief, "quiet", { id: "brief", title: tr("One page, for someone who decides") }),
      button(tr("Report"), openReport, "quiet", { id: "report", title: tr("All that is needed to check the work") }),
      button(presenting() ? tr("Stop presenting") : tr("Present"), () => present(!presenting()), "quiet", {
        id: "present",
      }),
      iconButton(tr("Tour"), startTour, "start-tour"),
      button(other[0], switchLanguage, "plain", { id: "language", lang: other[1] }),
    ),
  ];
}

async function reset() {
  const asked = current();
  const fresh = await request("reset", asked);
  if (fresh) replace(fresh.values, { tab: asked.tab });
}

function paneHead() {
  const fold = ({ currentTarget }) =>
    currentTarget.setAttribute("aria-expanded", !root.classList.toggle("pane-folded"));
  const raise = ({ currentTarget }) =>
    currentTarget.setAttribute("aria-pressed", root.classList.toggle("pane-tall"));
  return [
    button(tr("Settings"), fold, "quiet", {
      id: "fold-pane",
      "aria-expanded": String(!root.classList.contains("pane-folded")),
    }),
    button("", raise, "quiet.icon.enlarge", {
      id: "raise-pane",
      "aria-label": tr("More room for the settings"),
      "aria-pressed": String(root.classList.contains("pane-tall")),
    }),
    iconButton(tr("Undo"), () => travel("past"), "undo"),
    iconButton(tr("Redo"), () => travel("future"), "redo"),
    button(tr("Reset"), reset, "quiet", { id: "reset" }),
  ];
}

function viewList(views, open) {
  const all = unfolded.has(session.tab);
  const pick = ({ name, label, folded }, index) =>
    button(tr(label), () => change({ view: index ? name : "" }, { recorded: false }), "view", {
      id: `view-${name}`,
      hidden: folded && !all && name !== open,
      "aria-pressed": String(name === open),
    });
  const toggle = () => {
    if (!unfolded.delete(session.tab)) unfolded.add(session.tab);
    showChrome();
  };
  const more =
    views.some(({ folded }) => folded) &&
    button(all ? tr("Fewer") : tr("More"), toggle, "quiet", {
      id: "more-views",
      "aria-expanded": String(all),
    });
  return el("div", { role: "group", "aria-label": tr("Views") }, views.map(pick), more);
}

/** On a phone the tabs and the views are rows that scroll. */
function centre(item) {
  if (item.centred) return;
  item.centred = true;
  const row = item.closest("nav, #views");
  const [own, whole] = [item, row].map((element) => element.getBoundingClientRect());
  row.scrollLeft += own.left + own.width / 2 - whole.left - whole.width / 2;
}

/** The server says which of a tab's views suit its state. */
export function offerViews(names) {
  if (String(names) === String(offered[session.tab])) return;
  offered[session.tab] = names;
  showChrome();
}

export function showChrome() {
  const { title, views: all } = tabNamed(session.tab);
  const views = all.filter(({ name, into }) => offered[session.tab]?.includes(name) ?? !into);
  const asked = all.find(({ name }) => name === valuesOf().view);
  const view = (views.find(({ name }) => name === (asked?.into || asked?.name)) ?? views[0]).name;
  const focused = document.activeElement.id;
  if (root.lang !== language()) root.lang = language(); // setting it restyles the whole page
  document.title = `${tr(title)} · Kayar`;
  refill(byId("header"), [language(), session.tab, presenting()], menu);
  refill(byId("pane-head"), [language(), presenting()], paneHead);
  refill(byId("views"), [language(), session.tab, view, views, [...unfolded]], () => viewList(views, view));
  for (const open of document.querySelectorAll("#header [aria-current], #views [aria-pressed=true]"))
    centre(open);
  byId("pane").setAttribute("aria-label", tr("Settings"));
  byId("undo").setAttribute("aria-disabled", !canTravel("past"));
  byId("redo").setAttribute("aria-disabled", !canTravel("future"));
  if (focused && document.activeElement === document.body) byId(focused)?.focus();
}

onChange((_, stage) => {
  const isSameDrag = stage === "drag" && byId("undo")?.ariaDisabled === "false" && byId("redo").ariaDisabled === "true";
  if (session.tab && valuesOf() && !isSameDrag) showChrome();
});
addEventListener("kayar:presenting", showChrome);
document.addEventListener("keydown", (event) => {
  if (event.target.closest("input[type=text], input:not([type]), dialog")) return;
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  travel(key === "y" || event.shiftKey ? "future" : "past");
});
