// Drawing charts in place. Those mostly in view are drawn at once, and the others when the page is quiet.

import { act } from "./actions.js";
import { el, fill, holdHeight, refill } from "./dom.js";
import { figureOf, hasWebGL, isThreeD, legendEntries, swatch } from "./figures.js";
import { session } from "./session.js";
import { tr } from "./setup.js";

const CONFIG = {
  displayModeBar: false,
  showTips: false,
  doubleClick: "autosize",
  showAxisRangeEntryBoxes: false,
};
const QUIET_MS = 120;
const ROOMY = 0.3; // a held axis is let go once the data fill less of it than this
const waiting = new Set();
let quiet;

const resizing = new ResizeObserver((entries) => {
  for (const { target: plot } of entries) {
    if (plot.shown && plot.clientWidth !== plot.shown.width) requestAnimationFrame(() => schedule(plot));
  }
});

export function newChart() {
  const plot = el("div.plot", { role: "img" });
  plot.hiddenNames = new Set();
  plot.zooms = 0;
  resizing.observe(plot);
  return [el("div.legend"), plot];
}

export function dropChart(plot) {
  waiting.delete(plot);
  resizing.unobserve(plot);
  Plotly.purge(plot);
}

export function showChart([legend, plot], chart, holdAxes) {
  const content = JSON.stringify(chart);
  plot.holdAxes = holdAxes;
  if (content === plot.content && (holdAxes || !plot.held)) return;
  Object.assign(plot, { chart, content });
  plot.setAttribute("aria-label", chart.title);
  plot.classList.toggle("clickable", Boolean(chart.click));
  const entries = legendEntries(chart);
  refill(legend, entries, () => {
    holdHeight(legend, holdAxes);
    return entries.map((entry) => legendButton(plot, entry));
  });
  if (!plot.shown) plot.style.minHeight = `${figureOf({ ...chart, traces: [] }, 300).layout.height}px`;
  schedule(plot);
}

export function resetZoom(plot) {
  plot.zooms += 1;
  plot.holdAxes = false;
  plot.closest(".panel").classList.remove("zoomed");
  draw(plot);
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

function inView(plot, share) {
  const { top, bottom, height } = plot.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0) >= share * Math.min(height, innerHeight);
}

function schedule(plot) {
  if (!plot.isConnected) return;
  if (inView(plot, 0.4)) draw(plot);
  else waiting.add(plot);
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

function draw(plot) {
  waiting.delete(plot);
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
  const width = plot.clientWidth;
  const { data, layout } = figureOf(
    chart,
    width,
    parseFloat(getComputedStyle(document.documentElement).fontSize) / 16,
  );
  chart.traces.forEach(({ name }, index) => plot.hiddenNames.has(name) && (data[index].visible = false));
  const { xaxis, yaxis } = chart.layout.scene ?? chart.layout;
  layout.uirevision = JSON.stringify([chart.subject, xaxis?.title, yaxis?.title, plot.zooms]);
  if (matchMedia("(pointer: coarse)").matches && !isThreeD(chart)) layout.dragmode = false; // a swipe scrolls
  const panel = plot.closest(".panel");
  if (layout.uirevision !== plot.shown?.uirevision) panel.classList.remove("zoomed");
  else if (plot.holdAxes && !panel.classList.contains("zoomed")) holdRange(plot, data, layout);
  plot.held = plot.holdAxes;
  const first = !plot.shown;
  plot.shown = { width, uirevision: layout.uirevision };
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
  if (largest > ROOMY * Math.max(...drawn.range.map(Math.abs)))
    axis.autorangeoptions = { include: [...drawn.range] };
}

function listen(plot, panel) {
  plot.style.minHeight = "";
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
