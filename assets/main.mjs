// Starts the page once Dash has laid it out.

import { resumeJobs } from "./js/actions.js";
import "./js/board/screen.js";
import { watchFolds } from "./js/folds.js";
import { openAddress } from "./js/navigation.js";
import "./js/results.js";
import "./js/touch.js";

async function start() {
  if (!document.getElementById("panels")) return setTimeout(start, 15);
  watchFolds();
  const arrival = performance.getEntriesByType("navigation")[0]?.type;
  await openAddress({ resumed: arrival === "reload" || arrival === "back_forward" });
  document.querySelector('#arrival:not([data-state="lost"])')?.remove();
  resumeJobs();
}

start();
