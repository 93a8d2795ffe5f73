// Keeping the results in step with the state. One request runs at a time and the next takes the newest
// values, so charts follow a drag at the server's pace and a slow answer never overwrites a newer one.

import { showAbsent } from "./absent.js";
import { followJob } from "./actions.js";
import { warn } from "./alerts.js";
import { showAnswer } from "./answer.js";
import { boardCode } from "./board/membership.js";
import { labelOf, syncControls } from "./controls.js";
import { byId, holdHeight } from "./dom.js";
import { mark } from "./freshness.js";
import { offerViews } from "./header.js";
import { nameChoices, showFirstRow, showPanels, showsMoreThanFirstRow } from "./panels.js";
import { showReportedProgress } from "./progress.js";
import { ask } from "./server.js";
import { current, onChange, remember, session, valuesOf } from "./session.js";
import { language, setup, tr } from "./setup.js";

const SETTLE_MS = 250;
const RETRY_MS = 2000;
let wanted = null;
let running = null;
let followUp;
let refined; // the revision whose draft is being made exact, on the axes of the drag

const subject = () => JSON.stringify([session.tab, language(), valuesOf().view]);

export function refresh(stage = "rest") {
  wanted = wanted === "rest" ? "rest" : stage;
  clearTimeout(followUp);
  mark("working");
  if (!running) run();
  else if (running.subject !== subject()) running.abort.abort();
}

async function run() {
  while (wanted) {
    const stage = wanted;
    wanted = null;
    running = { subject: subject(), abort: new AbortController() };
    const isScrolled = stage === "drag" && showsMoreThanFirstRow();
    const report = await ask("report", { ...current(), stage: isScrolled ? "scrolled" : stage }, { abort: running.abort });
    try {
      if (running.subject === subject()) show(report, stage);
    } catch (error) {
      console.error(error); // the next answer may still be drawn
    }
  }
  running = null;
}

function show(report, stage) {
  if (stage === "rest" && !report.offline) showAbsent(report.absent);
  if (report.controls && !wanted) syncControls(report.controls);
  if (report.problem) return wanted ? undefined : refuse(report);
  warn("report");
  holdHeight([...document.querySelectorAll("#answer, #answer .sentence")], stage === "drag");
  showAnswer(report.answer);
  showReportedProgress(report.job);
  offerViews(report.views);
  byId("panels").classList.toggle("under-toolbar", report.toolbar);
  if (report.controls) nameChoices(report.controls.chosen);
  const holdAxes = stage === "drag" || report.pending || refined === session.revision;
  if (report.partial) showFirstRow(report.panels);
  else showPanels(report.panels, { holdAxes, moving: stage === "drag" });
  if (report.pending) followJob(session.tab);
  if (wanted) return mark("working", { progressed: Boolean(report.panels) });
  if (stage === "rest") writeAddress(report.query);
  mark(report.draft ? "refining" : report.later ? (report.panels ? "refining" : "awaited") : "ready");
  followUp = setTimeout(() => settle(report), stage === "drag" ? SETTLE_MS : 0);
}

function refuse({ problem, field, cause, offline }) {
  const label = field && labelOf(field);
  warn("report", label ? tr("{label}: {text}", { label, text: `${cause}.` }) : problem);
  mark("stale");
  if (offline) followUp = setTimeout(refresh, RETRY_MS);
}

async function settle(report) {
  if (session.pointerDown) return void (followUp = setTimeout(() => settle(report), 80));
  if (report.draft) {
    refined = session.revision;
    return refresh();
  }
  remember();
  writeAddress(report.query);
  if (!report.later) return;
  const asked = [session.revision, subject()].join();
  const answer = await ask("report", { ...current(), stage: "later" });
  if (asked !== [session.revision, subject()].join()) return;
  if (answer.busy) followUp = setTimeout(() => settle(report), 400 + 1200 * Math.random());
  else if (answer.problem) refuse(answer);
  else {
    showPanels(answer.panels, { holdAxes: true });
    mark("ready");
  }
}

function writeAddress(query) {
  const parameters = [query, boardCode() && `board=${boardCode()}`].filter(Boolean).join("&");
  const address = `${setup.root}${session.tab}${parameters ? `?${parameters}` : ""}`;
  if (address !== location.pathname + location.search) history.replaceState(null, "", address);
  warn(
    "address",
    ...(query ? [] : [tr("These settings are too long for an address. Save the workspace to keep them.")]),
  );
}

onChange((tab, stage) => tab === session.tab && refresh(stage));
addEventListener("kayar:switched", () => {
  showAnswer(null);
  showPanels([]);
});
