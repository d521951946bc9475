// Reveals any chart in parts: by legend entry, in the legend's order, or by stacked plot.
import { COLOURS } from "./restyle.mjs";

/** @import { Figure, Trace } from "../plots.mjs" */

const DEFAULT_RANK = 1000; // Plotly's, for a trace with no `legendrank`

/** @type {(traces: Trace[]) => Trace[]} For each trace, the one whose legend entry it appears with. */
function ownersOf(traces) {
  const listed = traces.filter((trace) => trace.showlegend !== false);
  const groupOf = (/** @type {Trace} */ trace) => trace.legendgroup || trace.name || trace;
  let before = listed[0];
  return traces.map((trace) => {
    before = listed.find((each) => groupOf(each) === groupOf(trace)) ?? before;
    return before ?? trace;
  });
}

/** @param {Trace} trace It is transparent rather than absent, so that an automatic axis has room for it. */
function hidden(trace) {
  const unseen = { ...trace, opacity: 0, showlegend: false, hoverinfo: "skip", hovertemplate: "" };
  // Plotly paints a fill with the trace before it, whose opacity it then takes.
  return trace.fill || trace.stackgroup ? { ...unseen, fillcolor: "rgba(0,0,0,0)" } : unseen;
}

/**
 * Keep only the first `count` layers, and the point that marks the setting, which is not a layer.
 * The names of all the layers go in `layout.meta`, for the toolbar.
 * @type {(figure: Figure, count: number) => Figure}
 */
export function revealed({ data, layout }, count) {
  const owners = ownersOf(data);
  const layers = data
    .filter((trace) => owners.includes(trace))
    .filter((trace) => trace.mode !== "markers" || trace.marker?.color !== COLOURS.current)
    .sort((a, b) => (a.legendrank ?? DEFAULT_RANK) - (b.legendrank ?? DEFAULT_RANK));
  // Marks and labels would give away what is still hidden.
  const labels = count < layers.length ? { annotations: [], shapes: [] } : {};
  return {
    data: data.map((trace, index) => (layers.indexOf(owners[index]) >= count ? hidden(trace) : trace)),
    layout: { ...layout, ...labels, meta: { layers: layers.map((trace) => trace.name ?? "") } },
  };
}

/** @type {(figure: Figure, count: number) => Figure} The first plots of a stack, at the chart's full height. */
export function topPlots(figure, count) {
  const layout = structuredClone(figure.layout);
  const stacked = Object.keys(layout).filter((key) => key.startsWith("yaxis") && layout[key].domain);
  stacked.sort((a, b) => layout[b].domain[0] - layout[a].domain[0]);
  if (count >= stacked.length || layout.xaxis2) return figure;
  const names = stacked.map((key) => key.replace("axis", ""));
  const [dropped, floor] = [names.slice(count), layout[stacked[count - 1]].domain[0]];
  const stretched = (/** @type {number} */ height) => (height - floor) / (1 - floor);

  for (const key of stacked.slice(0, count)) layout[key].domain = layout[key].domain.map(stretched);
  for (const key of stacked.slice(count)) delete layout[key];
  layout.xaxis.anchor = names[count - 1];
  layout.annotations = /** @type {Trace[]} */ (layout.annotations ?? [])
    .filter(({ yref, y }) => (yref === "paper" ? y >= floor : !dropped.includes(yref)))
    .map((label) => (label.yref === "paper" ? { ...label, y: stretched(label.y) } : label));
  return { data: figure.data.filter((trace) => !dropped.includes(trace.yaxis ?? "y")), layout };
}
