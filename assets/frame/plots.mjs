// Finds Plotly's element in each chart, and announces every paint of it.
import { findAll } from "./dom.mjs";
import { announce, on } from "./events.mjs";

/**
 * @typedef {Record<string, any>} Trace
 * @typedef {{ data: Trace[], layout: Record<string, any> }} Figure
 * @typedef {HTMLElement & Figure & {
 *   _fullData: Trace[],
 *   _fullLayout: Record<string, any>,
 *   on: (event: string, listener: (detail: any) => void) => void,
 * }} Plot
 */

const LOOK_AGAIN_MS = 50; // Plotly loads after the first answer

/** @param {ParentNode} element */
export const chartsIn = (element) => findAll("[data-chart]", element);

/** @param {HTMLElement} chart */
export const nameOf = (chart) => chart.dataset.chart ?? "";

/** @type {(chart?: HTMLElement) => Plot | undefined} Nothing until the chart has been drawn. */
export function plotOf(chart) {
  const plot = /** @type {Plot | null | undefined} */ (chart?.querySelector(".js-plotly-plot"));
  return plot?._fullData ? plot : undefined;
}

/**
 * A figure as a data URL. WebGL markers become SVG ones, so that the picture is all vectors.
 * @type {(figure: Figure, options: { format: string, width: number, height: number, scale?: number }) => Promise<string>}
 */
export function picture({ data, layout }, options) {
  const traces = data.map((trace) => (trace.type === "scattergl" ? { ...trace, type: "scatter" } : trace));
  return window.Plotly.toImage({ data: traces, layout }, options);
}

/** @param {HTMLElement} chart */
function watch(chart) {
  const plot = plotOf(chart);
  if (plot?.on) {
    plot.on("plotly_afterplot", () => announce("plotted", chart));
    announce("plotted", chart);
  } else if (chart.isConnected) setTimeout(watch, LOOK_AGAIN_MS, chart);
}

export function startPlots() {
  const watched = new WeakSet();
  on("drawn", (panel) => {
    for (const chart of chartsIn(panel).filter((each) => !watched.has(each))) {
      watched.add(chart);
      watch(chart);
    }
  });
}
