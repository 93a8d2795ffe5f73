// A tab's actions: buttons, clicks on charts, and following a job.

import { warn } from "./alerts.js";
import { openTab } from "./navigation.js";
import { ask, request } from "./server.js";
import { change, current, session, valuesOf } from "./session.js";
import { memory } from "./setup.js";

const POLL_MS = 1000;
const QUIET_REFUSALS = 5;
const followed = new Set();
const store = memory("sessionStorage", "jobs");
const beforeReload = store.read() ?? [];
let queue = Promise.resolve();

/** Actions run in turn, each on the values that the one before it left. */
export function act(action, argument) {
  const { tab } = current();
  queue = queue.then(async () => {
    const outcome = await request("action", { tab, values: valuesOf(tab), action, argument });
    if (outcome?.changes) change(outcome.changes, { tab });
    if (outcome?.pending) followJob(tab);
    if (outcome?.handover) await openTab(outcome.handover.tab, { values: outcome.handover.values });
  });
}

/**
 * Polls from any tab, since the server ends a job that nobody asks about. A refusal says nothing of the job
 * (its store may be away, or a box may hold a bad value), so only an answer ends the polling.
 */
export async function followJob(tab) {
  if (followed.has(tab)) return;
  store.write([...followed.add(tab)]);
  let outcome;
  let refusals = 0;
  do {
    await new Promise((resume) => setTimeout(resume, POLL_MS));
    await (queue = queue.then(async () => {
      outcome = await ask("action", { tab, values: valuesOf(tab), action: "poll" });
      refusals = outcome.problem ? refusals + 1 : 0;
      if (!refusals) warn("job");
      else if (refusals === QUIET_REFUSALS)
        warn("job", tr("Kayar is still asking for news of the job."), outcome.problem);
      change(outcome.changes ?? {}, { tab, recorded: false });
    }));
  } while (outcome.pending || outcome.problem);
  followed.delete(tab);
  store.write([...followed]);
}

export const resumeJobs = () => beforeReload.filter((tab) => valuesOf(tab)).forEach((tab) => followJob(tab));
