// @ts-check
// Plotly takes a frame or two to redraw a chart. During a drag, where only the heights of lines and bands
// change, their paths are moved in place, and Plotly catches up at the first pause.

/** @typedef {{ type: string, range: number[], l2p(value: number): number }} Axis Plotly's, once drawn */
/** @typedef {HTMLElement & { _fullLayout?: { xaxis?: Axis, yaxis?: Axis } }} Plot */

/** @param {Chart} chart */
const allButHeights = ({ traces, layout }) =>
  JSON.stringify([
    { ...layout, yaxis: { ...layout.yaxis, autorangeoptions: null } },
    traces.map((trace) => ({ ...trace, y: trace.y?.length })),
  ]);

/**
 * @param {Record<string, any>} trace
 * @param {Axis} axis
 */
function canMove({ type, mode, line, fill, stackgroup, yaxis, x, y }, { range: [low, high] }) {
  const isPlain = type === "scatter" && mode === "lines" && !line?.shape && !stackgroup && !yaxis;
  return (
    isPlain &&
    (fill ?? "tonexty") === "tonexty" &&
    x.every(Number.isFinite) &&
    y.every((/** @type {number} */ value) => Number.isFinite(value) && value >= low && value <= high)
  );
}

/**
 * False if Plotly must draw this chart itself.
 * @param {Plot} plot
 * @param {Chart} drawn what Plotly last drew there
 * @param {Chart} chart
 */
export function sketch(plot, drawn, chart) {
  const { xaxis, yaxis } = plot._fullLayout ?? {};
  if (xaxis?.type !== "linear" || yaxis?.type !== "linear") return false;
  if (!chart.traces.every((trace) => canMove(trace, yaxis))) return false;
  if (allButHeights(drawn) !== allButHeights(chart)) return false;
  const groups = [...plot.querySelectorAll(".scatterlayer > .trace")];
  const lines = groups.map((group) => group.querySelectorAll(".js-line"));
  if (groups.length !== chart.traces.length || lines.some(({ length }) => length !== 1)) return false;
  if (groups.some((group, index) => /** @type {any} */ (group).__data__[0].trace.index !== index)) return false;
  /** @type {string[][]} */
  const points = chart.traces.map(({ x, y }) =>
    x.map((/** @type {number} */ at, /** @type {number} */ n) => `${xaxis.l2p(at)},${yaxis.l2p(y[n])}`),
  );
  chart.traces.forEach(({ fill }, index) => {
    lines[index][0].setAttribute("d", `M${points[index].join("L")}`);
    if (!fill || !index) return;
    // A band is kept with its lower edge.
    const outline = [...points[index], ...[...points[index - 1]].reverse()];
    [...groups[index - 1].querySelectorAll(".js-fill")].at(-1)?.setAttribute("d", `M${outline.join("L")}Z`);
  });
  return true;
}
