// Draws charts with Plotly, and sends the event "plotted" each time that a chart is drawn or redrawn.
import { paintClouds, withoutItsDots } from "./cloud.mjs";
import { find, findAll, make } from "./dom.mjs";
import { announce } from "./events.mjs";

/**
 * @typedef {Record<string, any>} Trace
 * @typedef {{ data: Trace[], layout: Record<string, any> }} Figure
 * @typedef {HTMLElement & Figure & {
 *   _fullData: Trace[],
 *   _fullLayout: Record<string, any>,
 *   on: (event: string, listener: (detail: any) => void) => void,
 * }} Plot
 * @typedef {{ name: string, title: string, wide: boolean, figure: Figure }} Chart
 */

const RETRY_MS = 1000;
const CONFIG = { displayModeBar: false, showTips: false };
const resizing = new ResizeObserver((changes) => {
  for (const { target, contentRect } of changes) {
    const size = /** @type {Plot} */ (target)._fullLayout;
    const gap = Math.abs(contentRect.width - size?.width) + Math.abs(contentRect.height - size?.height);
    if (contentRect.width && gap > 2) window.Plotly.relayout(target, { autosize: true });
  }
});
/** @type {Promise<unknown> | undefined} */
let loading;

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
 * A figure as a data URL. `scattergl` traces become SVG scatter traces, so an SVG export holds no bitmap.
 * @type {(figure: Figure, options: { format: string, width: number, height: number, scale?: number }) => Promise<string>}
 */
export async function picture({ data, layout }, options) {
  const withEveryDot = (/** @type {Trace} */ trace) =>
    trace.marker?.maxdisplayed ? { ...trace, marker: { ...trace.marker, maxdisplayed: 0 } } : trace;
  await plotlyLoaded();
  return window.Plotly.toImage({ data: data.map(withoutItsDots).map(withEveryDot), layout }, options);
}

/** Load Plotly on first use. It is large, so the text of the first answer does not wait for it. */
export function plotlyLoaded() {
  const src = "/_dash-component-suites/plotly/package_data/plotly.min.js";
  /** @param {(loaded: unknown) => void} onload A download that fails is tried again, as a panel's request is. */
  const load = (onload) => {
    const onerror = () => setTimeout(load, RETRY_MS, onload);
    document.head.append(make("script", { src, onload, onerror }));
  };
  loading ??= window.Plotly ? Promise.resolve() : new Promise(load);
  return loading;
}

/** @type {(element: HTMLElement, figure: Figure) => Promise<Plot>} Draws it to fill the element. */
export async function drawFigure(element, { data, layout }) {
  await plotlyLoaded();
  const isNew = !element.matches(".js-plotly-plot");
  const traces = data.map(withoutItsDots);
  const plot = await window.Plotly.react(element, traces, { ...layout, height: undefined }, CONFIG);
  const painted = () => {
    paintClouds(plot);
    announce("plotted", plot.closest("[data-chart]") ?? plot);
  };
  if (isNew) {
    plot.on("plotly_afterplot", painted);
    resizing.observe(plot);
    painted();
  }
  return plot;
}

/** @type {(place: HTMLElement, charts: Chart[]) => Promise<unknown>} Reuses charts of the same name. */
export function drawCharts(place, charts) {
  const before = new Map(chartsIn(place).map((each) => [nameOf(each), each]));
  const frames = charts.map(({ name, title, wide, figure }) => {
    const frame =
      before.get(name) ?? make("figure", {}, make("figcaption"), make("div", { className: "graph" }));
    before.delete(name);
    frame.dataset.chart = name;
    frame.classList.toggle("wide", wide);
    // The hint to click has its own element, so that an exported picture can leave it out of the caption.
    const invitation = make("span", { className: "invitation" }, " Click a point to try it.");
    const caption = find("figcaption", frame);
    const parts = figure.data.some((trace) => trace.meta?.loads) ? [title, invitation] : [title];
    if (caption.firstChild?.textContent !== title || caption.childNodes.length !== parts.length)
      caption.replaceChildren(...parts);
    return frame;
  });
  for (const graph of [...before.values()].map((gone) => find(".graph", gone))) {
    resizing.unobserve(graph);
    setTimeout(() => window.Plotly?.purge(graph)); // it may be in the middle of being drawn
  }
  if (frames.length !== place.children.length || frames.some((frame, at) => place.children[at] !== frame))
    place.replaceChildren(...frames);
  return Promise.all(frames.map((frame, at) => drawFigure(find(".graph", frame), charts[at].figure)));
}
