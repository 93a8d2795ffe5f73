// A tab's actions: buttons, clicks on charts, and following a job.

import { warn } from "./alerts.js";
import { openTab } from "./navigation.js";
import { ask, request } from "./server.js";
import { change, current, session, valuesOf } from "./session.js";
import { memory } from "./setup.js";

const POLL_MS = 1000;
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

/** Polls from any tab, since the server ends a job that nobody asks about. */
export async function followJob(tab) {
  if (followed.has(tab)) return;
  store.write([...followed.add(tab)]);
  let outcome;
  do {
    await new Promise((resume) => setTimeout(resume, POLL_MS));
    await (queue = queue.then(async () => {
      outcome = await ask("action", { tab, values: valuesOf(tab), action: "poll" });
      if (!outcome.offline || tab !== session.tab) warn("job", ...(outcome.problem ? [outcome.problem] : []));
      change(outcome.changes ?? {}, { tab, recorded: false });
    }));
  } while (outcome.pending || outcome.offline);
  followed.delete(tab);
  store.write([...followed]);
}

export const resumeJobs = () => beforeReload.filter((tab) => valuesOf(tab)).forEach((tab) => followJob(tab));
