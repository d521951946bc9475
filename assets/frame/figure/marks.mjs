// Points out on any chart the numbers that are being talked about, with axes that have room for them.
import { COLOURS } from "./restyle.mjs";
import { along, axisKey, widened } from "./spans.mjs";

/**
 * @import { Figure } from "../plots.mjs"
 * @typedef {object} Mark A point, in the units of the axes. Its lesson has checked that the chart can hold it.
 * @property {string} text
 * @property {number} x
 * @property {number} y
 * @property {keyof typeof LABELS | null} side of the label; by default towards the middle
 * @property {number} plot which of several stacked plots
 */

const LABELS = {
  above: { ax: 0, ay: -24, yanchor: "bottom" },
  below: { ax: 0, ay: 24, yanchor: "top" },
  left: { ax: -26, ay: -12, xanchor: "right" },
  right: { ax: 26, ay: -12, xanchor: "left" },
};
const ARROW = { showarrow: true, arrowhead: 0, arrowcolor: COLOURS.ink, arrowwidth: 1.5, standoff: 8 };
const BOX = { bgcolor: "#ffffffd9", font: { color: COLOURS.ink, size: 14 } };
const RING = { color: COLOURS.ink, symbol: "circle-open", size: 15, line: { width: 2 } };

/** @param {string} text The user's words, for a chart in which Plotly would read tags and %{templates}. */
export const escaped = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll("%{", "&#37;{");

/** @type {(side: Mark["side"], across: number, up: number) => object} Near an edge it leans inwards. */
function labelFor(side, across, up) {
  const inwards = LABELS[across >= 0.5 ? "left" : "right"];
  let /** @type {{ ay: number, xanchor?: string }} */ label = side ? LABELS[side] : inwards;
  if (Math.abs(across - 0.5) >= 0.35)
    label = label.xanchor ? inwards : { ...label, xanchor: inwards.xanchor };
  return up > 0.9 ? { ...label, ay: Math.abs(label.ay), yanchor: "top" } : label;
}

/** @type {(figure: Figure, mark: Mark) => Figure} */
export function marked(figure, mark) {
  const yaxis = mark.plot > 1 ? `y${mark.plot}` : "y";
  const xaxis = figure.data.find((trace) => (trace.yaxis ?? "y") === yaxis)?.xaxis ?? "x";
  const layout = { ...figure.layout };

  /** @type {(name: string, value: number) => { place: number, share: number }} */
  function makeRoom(name, value) {
    const axis = widened(layout[axisKey(name)], [value]);
    layout[axisKey(name)] = axis;
    const [place, [low, high]] = [along(axis, value), axis.range ?? []];
    return { place, share: high > low ? (place - low) / (high - low) : 0.5 };
  }

  if (!layout[axisKey(yaxis)]) return figure; // its plot is not among those shown
  const [x, y] = [makeRoom(xaxis, mark.x), makeRoom(yaxis, mark.y)];
  const label = { text: `<b>${escaped(mark.text)}</b>`, x: x.place, y: y.place, xref: xaxis, yref: yaxis };
  const style = { ...labelFor(mark.side, x.share, y.share), ...ARROW, ...BOX };
  layout.annotations = [...(layout.annotations ?? []), { ...label, ...style }];
  const ring = { type: "scatter", mode: "markers", name: "Marked", x: [mark.x], y: [mark.y], marker: RING };
  const quiet = { showlegend: false, hoverinfo: "skip", cliponaxis: false };
  return { data: [...figure.data, { ...ring, xaxis, yaxis, ...quiet }], layout };
}
