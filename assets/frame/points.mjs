// A chart's points, by mouse or keyboard. A click or Enter loads what charts.click_to_set attached.
import { make } from "./dom.mjs";
import { on } from "./events.mjs";
import { plotOf } from "./plots.mjs";
import { set } from "./setting.mjs";

/** @import { Plot, Trace } from "./plots.mjs" */

const HINT =
  "← → point, ↑ ↓ curve, Page Up and Page Down ten points, Enter loads a point that has a setting.";
/** @type {Record<string, number>} */
const ALONG = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };
/** @type {Record<string, number>} */
const ACROSS = { ArrowUp: -1, ArrowDown: 1 };

/** @type {(trace: Trace, index: number) => void} */
function load(trace, index) {
  const /** @type {{ loads?: string[], fixed?: object }} */ { loads, fixed } = trace.meta ?? {};
  if (!loads) return;
  const point = trace.customdata[index];
  const values = loads.map((name, column) => [name, String(Number(point[column].toPrecision(7)))]);
  set({ ...fixed, ...Object.fromEntries(values) });
}

/** @type {(plot: Plot, id: string) => any} */
const axisOf = (plot, id) => plot._fullLayout[id.replace(/^[xy]/, "$&axis")];

/** @type {(plot: Plot, trace: Trace) => number[]} The indices of the points in view, from left to right. */
function inView(plot, trace) {
  const [across, up] = [trace.xaxis, trace.yaxis].map((id) => axisOf(plot, id));
  /** @type {(axis: any, value: number) => boolean} */
  const fits = (axis, value) => Math.abs(axis.d2p(value) - axis._length / 2) <= axis._length / 2 + 1;
  return Array.from(trace.x, (_, index) => index)
    .filter((index) => fits(across, trace.x[index]) && fits(up, trace.y[index]))
    .sort((a, b) => across.d2p(trace.x[a]) - across.d2p(trace.x[b]));
}

/** @type {(plot: Plot, trace: Trace, index: number) => string} */
function inWords(plot, trace, index) {
  const values = ["x", "y"].map((side) => {
    const [title, value] = [axisOf(plot, trace[`${side}axis`]).title.text, trace[side][index]];
    return `${title} ${value.toPrecision ? Number(value.toPrecision(4)) : value}`;
  });
  return `${trace.name}: ${values.join("; ")}`.replace(/<[^>]*>/g, " ");
}

/** @type {(chart: HTMLElement, plot: Plot) => void} */
function addCursor(chart, plot) {
  const readout = make("span", { ariaLive: "polite" });
  let [curve, point] = [0, -1];
  chart.tabIndex = 0;
  chart.append(make("p", { className: "keys" }, readout, " ", HINT));
  chart.addEventListener("keydown", (event) => {
    const { key } = event;
    if (event.target !== chart || event.altKey || !(key in ALONG || key in ACROSS || key === "Enter")) return;
    event.preventDefault();
    const curves = plot._fullData
      .filter((trace) => trace.x?.length && trace.y?.length && !trace.z && trace.hoverinfo !== "skip")
      .map((trace) => ({ trace, points: inView(plot, trace) }))
      .filter(({ points }) => points.length)
      .sort((a, b) => a.trace.legendrank - b.trace.legendrank);
    if (!curves.length) return;
    curve = (curve + (ACROSS[key] ?? 0) + curves.length) % curves.length;
    const { trace, points } = curves[curve];
    point = key in ACROSS ? 0 : Math.max(0, Math.min(points.length - 1, point + (ALONG[key] ?? 0)));
    const index = points[point];
    if (key === "Enter") return load(trace, index);
    window.Plotly.Fx.hover(
      plot,
      [{ curveNumber: trace.index, pointNumber: index }],
      trace.xaxis + trace.yaxis,
    );
    readout.textContent = inWords(plot, trace, index);
  });
  chart.addEventListener("blur", () => window.Plotly.Fx.unhover(plot));
  plot.on("plotly_click", ({ points: [clicked] }) => load(clicked.fullData, clicked.pointNumber));
}

export function startPoints() {
  on("plotted", (chart) => {
    const plot = plotOf(chart);
    if (plot && !chart.querySelector(".keys")) addCursor(chart, plot);
  });
}
