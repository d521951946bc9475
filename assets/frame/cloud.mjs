// Thousands of dots are slow as SVG, and slow as WebGL on a machine with no graphics card. So they are painted
// on a canvas under the plot. Plotly still holds them, for hovering, clicking and the CSV file.
import { find, make } from "./dom.mjs";

/** @import { Plot, Trace } from "./plots.mjs" */

/** @type {(trace: Trace) => Trace} Make Plotly draw only one dot of a `scattergl` trace. */
export const withoutItsDots = (trace) =>
  trace.type === "scattergl"
    ? { ...trace, type: "scatter", marker: { ...trace.marker, maxdisplayed: 1 } }
    : trace;

/** @param {Plot} plot */
export function paintClouds(plot) {
  const clouds = plot._fullData.filter((trace) => trace.marker?.maxdisplayed === 1);
  const old = plot.querySelector("canvas");
  if (!clouds.length) return old?.remove();
  const canvas = old ?? make("canvas", { className: "cloud" });
  if (!old) find(".svg-container", plot).prepend(canvas);
  const { xaxis, yaxis, _size: area } = plot._fullLayout;
  Object.assign(canvas, { width: area.w * devicePixelRatio, height: area.h * devicePixelRatio });
  canvas.style.cssText = `left: ${area.l}px; top: ${area.t}px; width: ${area.w}px; height: ${area.h}px`;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));
  pen.scale(devicePixelRatio, devicePixelRatio);
  for (const { x, y, marker, opacity } of clouds) {
    Object.assign(pen, { fillStyle: marker.color, globalAlpha: opacity });
    const side = 0.75 * marker.size;
    for (let dot = 0; dot < x.length; dot++)
      pen.fillRect(xaxis.c2p(x[dot]) - side / 2, yaxis.c2p(y[dot]) - side / 2, side, side);
  }
}
