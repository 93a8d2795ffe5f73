// Drawing charts in place. Those mostly in view are drawn at once, and the others when the page is quiet.

import { act } from "./actions.js";
import { button, byId, el, fill, holdHeight, refill } from "./dom.js";
import { figureOf, hasWebGL, isThreeD, legendEntries, swatch } from "./figures.js";
import { load } from "./libraries.js";
import { session } from "./session.js";
import { tr } from "./setup.js";
import { sketch } from "./sketch.js";

const CONFIG = {
  displayModeBar: false,
  showTips: false,
  doubleClick: "autosize",
  showAxisRangeEntryBoxes: false,
};
const QUIET_MS = 120;
const PHONE_HEIGHT = 215;
const ABOVE_LEAD_PX = 300; // the header, the answer and the views
const SECOND_ROW_PX = 45; // of the header, on a narrow screen
const TOOLBAR_PX = 38;
const LEAP = 1; // of its length, when a held axis must grow
const ROOMY = 0.3; // a held axis is let go once the data fill less of it than this
const waiting = new Set();
const unloaded = new Set(); // those that wait for Plotly
let plotly = null; // then "coming", and "here" or "lost"
let quiet;

const isPhone = () => matchMedia("(max-width: 720px)").matches;

const resizing = new ResizeObserver((entries) => {
  for (const { target: plot } of entries) {
    if (plot.chart && String(roomOf(plot)) !== plot.shown?.room) requestAnimationFrame(() => schedule(plot));
  }
});

/** A presented chart takes the height that it is given; any other chooses its own. */
const roomOf = (plot) => [plot.clientWidth, plot.closest(".spot") ? plot.clientHeight : 0];

/** The first row of charts fills a wide screen. On a phone it shares the screen with the sliders, unless it is tall. */
function leadHeight(plot, { height, traces }) {
  if (!plot.closest("#panels > :is(.lead, .beside)")) return 0;
  if (isPhone()) {
    const shrinks = height <= 400 && !traces.some(({ type, y }) => type === "surface" || (type === "heatmap" && y.length > 6));
    return shrinks ? PHONE_HEIGHT : 0;
  }
  const fills = plot.closest("#panels").querySelector(".lead:is([data-width=full], [data-width=wide])");
  if (!fills || height) return 0;
  const toolbar = plot.closest(".under-toolbar") ? TOOLBAR_PX : 0;
  const above = ABOVE_LEAD_PX + toolbar + (innerWidth > 1100 ? 0 : SECOND_ROW_PX);
  const around = [...document.querySelectorAll("#panels > :is(.lead, .beside)")].map((panel) =>
    [...panel.querySelectorAll(".panel-head, .legend, .panel-foot")].reduce((sum, part) => sum + part.offsetHeight, 0),
  );
  return Math.min(Math.max(innerHeight - above - Math.min(Math.max(...around), 95), 320), 600);
}

export function newChart() {
  const plot = el("div.plot", { role: "group" });
  plot.hiddenNames = new Set();
  plot.zooms = 0;
  resizing.observe(plot);
  return [el("div.legend"), plot];
}

export function dropChart(plot) {
  waiting.delete(plot);
  unloaded.delete(plot);
  resizing.unobserve(plot);
  window.Plotly?.purge(plot);
}

export function showLegend([legend, plot], chart, held) {
  const entries = legendEntries(chart);
  refill(legend, entries, () => {
    holdHeight([legend], held);
    return entries.map((entry) => legendButton(plot, entry));
  });
}

export function showChart(plot, chart, { holdAxes = false, moving = false }) {
  const content = JSON.stringify(chart);
  Object.assign(plot, { holdAxes, leaps: moving });
  if (content === plot.content && (holdAxes || !plot.held)) return;
  Object.assign(plot, { chart, content });
  if (moving && plot.drawn && !plot.hiddenNames.size && sketch(plot, plot.drawn, chart)) {
    waiting.add(plot);
    return drawNextIn(QUIET_MS);
  }
  plot.setAttribute("aria-label", chart.title);
  plot.classList.toggle("clickable", Boolean(chart.click));
  if (!plot.shown)
    plot.style.minHeight = `${leadHeight(plot, chart) || figureOf({ ...chart, traces: [], layout: {} }, 300).layout.height}px`;
  schedule(plot);
}

export function resetZoom(plot) {
  plot.zooms += 1;
  plot.holdAxes = false;
  plot.closest(".panel").classList.remove("zoomed");
  draw(plot);
}

/** The chart as the user has set it: without the hidden series, and zoomed or turned. */
export function chartAsShown(plot) {
  const traces = plot.chart.traces.filter(({ name }) => !plot.hiddenNames.has(name));
  const layout = structuredClone(plot.chart.layout);
  if (plot.closest(".zoomed")) {
    if (layout.scene) layout.scene.camera = plot.layout.scene.camera;
    for (const name of Object.keys(layout).filter((key) => /^[xy]axis\d*$/.test(key)))
      Object.assign(layout[name], { range: plot.layout[name].range, autorange: false });
  }
  return { ...plot.chart, traces, layout };
}

function legendButton(plot, entry) {
  const toggle = ({ currentTarget }) => {
    const shown = plot.hiddenNames.delete(entry.name);
    if (!shown) plot.hiddenNames.add(entry.name);
    currentTarget.setAttribute("aria-pressed", shown);
    plot.holdAxes = false;
    draw(plot);
  };
  const pressed = String(!plot.hiddenNames.has(entry.name));
  return el(
    "button",
    { type: "button", onclick: toggle, "aria-pressed": pressed },
    swatch(entry),
    entry.name,
  );
}

/** On a phone the controls cover the foot of the screen. */
export const visibleHeight = () => (isPhone() ? byId("pane").getBoundingClientRect().top : innerHeight);

function inView(plot, share) {
  const { top, bottom, height } = plot.getBoundingClientRect();
  return Math.min(bottom, visibleHeight()) - Math.max(top, 0) >= share * Math.min(height, visibleHeight());
}

function schedule(plot) {
  if (plot.isConnected && inView(plot, 0.25)) draw(plot);
  else if (plot.isConnected) waiting.add(plot);
  drawNextIn(QUIET_MS);
}

function drawNextIn(delay) {
  clearTimeout(quiet);
  document.body.dataset.charts = waiting.size ? "waiting" : "drawn";
  if (!waiting.size) return;
  quiet = setTimeout(() => {
    const plot = [...waiting].find((other) => inView(other, 0)) ?? (!session.pointerDown && [...waiting][0]);
    if (plot) draw(plot);
    drawNextIn(plot ? 0 : QUIET_MS);
  }, delay);
}

async function fetchPlotly() {
  plotly = "coming";
  unloaded.forEach(awaitPlotly);
  plotly = (await load("plotly")) ? "here" : "lost";
  if (plotly === "lost") return unloaded.forEach(awaitPlotly);
  for (const plot of unloaded) schedule(fill(plot));
  unloaded.clear();
}

function awaitPlotly(plot) {
  unloaded.add(plot);
  const lost = () => [tr("The charts did not arrive."), button(tr("Try again"), fetchPlotly)];
  fill(plot, el("p.note.absent", {}, plotly === "lost" ? lost() : tr("The charts are on their way…")));
  if (!plotly) fetchPlotly();
}

function draw(plot) {
  waiting.delete(plot);
  if (plotly !== "here") return unloaded.has(plot) || awaitPlotly(plot);
  const [width, height] = roomOf(plot);
  if (!width) return; // it is drawn when it is given room
  const { chart } = plot;
  if (isThreeD(chart) && !hasWebGL()) {
    plot.style.minHeight = "";
    fill(
      plot,
      el(
        "p.note",
        {},
        tr("This browser cannot draw in 3-D (no WebGL). The other charts show the same numbers."),
      ),
    );
    return;
  }
  const scale = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  const { data, layout } = height
    ? figureOf({ ...chart, width: "full" }, width, 1.15 * scale, height)
    : figureOf(chart, width, scale, leadHeight(plot, chart));
  chart.traces.forEach(({ name }, index) => plot.hiddenNames.has(name) && (data[index].visible = false));
  const { xaxis, yaxis } = chart.layout.scene ?? chart.layout;
  layout.uirevision = JSON.stringify([chart.subject, xaxis?.title, yaxis?.title, plot.zooms]);
  if (matchMedia("(pointer: coarse)").matches && !isThreeD(chart)) layout.dragmode = false; // a swipe scrolls
  const panel = plot.closest(".panel");
  if (layout.uirevision !== plot.shown?.uirevision) panel.classList.remove("zoomed");
  else if (plot.holdAxes && !panel.classList.contains("zoomed")) holdRange(plot, data, layout);
  plot.held = plot.holdAxes;
  const first = !plot.shown;
  plot.shown = { room: String([width, height]), uirevision: layout.uirevision };
  plot.drawn = chart;
  Plotly.react(plot, data, layout, CONFIG);
  if (first) listen(plot, panel);
}

/** While a slider moves, the axis of values may grow but not shrink, so that the lines move and not the scale. */
function holdRange(plot, data, layout) {
  const letter = data.some(({ orientation }) => orientation === "h") ? "x" : "y";
  const axis = layout[`${letter}axis`];
  const drawn = plot.layout?.[`${letter}axis`];
  if (!axis || axis.range || !drawn?.range || drawn.type !== "linear" || data.some(({ z }) => z)) return;
  const values = data.flatMap((trace) => trace[letter] ?? []);
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value ?? 0)), 0);
  if (largest <= ROOMY * Math.max(...drawn.range.map(Math.abs))) return;
  // It grows by a leap, since a line that pushed the axis before it would seem not to move.
  const [low, high] = drawn.range;
  const beyond = values.filter((value) => value !== null && (value < low || value > high));
  const leaps = plot.leaps ? beyond.map((value) => value + LEAP * (value - (value > high ? low : high))) : [];
  axis.autorangeoptions = { include: [low, high, ...leaps].concat(axis.autorangeoptions?.include ?? []) };
}

function listen(plot, panel) {
  plot.style.minHeight = "";
  plot.setAttribute("role", "img");
  plot.on("plotly_relayout", (changes) => {
    const keys = Object.keys(changes).join();
    if (/range|camera/.test(keys)) panel.classList.toggle("zoomed", !keys.includes("autorange"));
  });
  plot.on("plotly_click", ({ points: [{ curveNumber, pointNumber }] }) => {
    if (!plot.chart.click) return;
    // From the server's own trace, whose text is not escaped.
    const { x, y, customdata } = plot.chart.traces[curveNumber];
    const onGrid = Array.isArray(pointNumber);
    const [row, column] = onGrid ? pointNumber : [pointNumber, pointNumber];
    const extra = onGrid ? customdata?.[row]?.[column] : customdata?.[row];
    act(plot.chart.click, { x: x[column], y: y[row], customdata: extra ?? null });
  });
}
