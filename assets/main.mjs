// Starts the page once Dash has laid it out.

import { watchFolds } from "./js/controls.js";
import { openAddress } from "./js/navigation.js";
import "./js/results.js";

function start() {
  if (!document.getElementById("panels")) return setTimeout(start, 15);
  watchFolds();
  const arrival = performance.getEntriesByType("navigation")[0]?.type;
  openAddress({ resumed: arrival === "reload" || arrival === "back_forward" });
}

start();
