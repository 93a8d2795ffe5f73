// A tab's actions: buttons, clicks on charts, and following a job.

import { warn } from "./alerts.js";
import { openTab } from "./navigation.js";
import { outdatesResults, showProgress } from "./progress.js";
import { ask, request } from "./server.js";
import { change, current, session, valuesOf } from "./session.js";
import { memory } from "./setup.js";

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
 * Polls from any tab, since a job that nobody asks about gives way to others. A refusal says nothing of the job
 * (its store may be away, or a box may hold a bad value), so only an answer ends the polling.
 */
export async function followJob(tab) {
  if (followed.has(tab)) return;
  store.write([...followed.add(tab)]);
  let outcome;
  let refusals = 0;
  do {
    await new Promise((resume) => setTimeout(resume, 1000 * (outcome?.job?.again ?? 1)));
    await (queue = queue.then(async () => {
      outcome = await ask("action", { tab, values: valuesOf(tab), action: "poll" });
      refusals = outcome.problem ? refusals + 1 : 0;
      if (!refusals) warn("job");
      else if (refusals === QUIET_REFUSALS)
        warn("job", tr("Kayar is still asking for news of the job."), outcome.problem);
      if (outcome.problem) return;
      const inView = tab === session.tab;
      if (inView) showProgress(outcome.job);
      // A report costs the server many times what a poll does, so none is asked for while nothing changes.
      if (Object.keys(outcome.changes).length > 0 || (inView && outdatesResults(outcome.job)))
        change(outcome.changes, { tab, recorded: false });
    }));
  } while (outcome.pending || outcome.problem);
  followed.delete(tab);
  store.write([...followed]);
}

export const resumeJobs = () => beforeReload.filter((tab) => valuesOf(tab)).forEach((tab) => followJob(tab));
