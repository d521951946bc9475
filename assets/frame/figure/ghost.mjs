// The previous setting's curves, faint, behind the current ones.
import { COLOURS } from "./restyle.mjs";
import { axisKey, spanOf, widened } from "./spans.mjs";

/** @import { Figure, Trace } from "../plots.mjs" */

/** @param {Figure} figure */
const meaningOf = ({ layout }) =>
  JSON.stringify(
    Object.keys(layout)
      .map((key) => /^.axis/.test(key) && [key, layout[key].title])
      .filter(Boolean),
  );

/** @param {Trace} trace */
const courseOf = ({ x, y }) => JSON.stringify([x, y]);

/** @param {Trace} trace The ghost of a cloud, a shaded region, labels or a hidden layer would only blur the chart. */
const isCurve = (trace) =>
  trace.type === "scatter" && trace.opacity !== 0 && trace.fill !== "toself" && !trace.textfont;

/** @type {(column: any) => number[]} Its finite values, unpacked if engine/figures/charts.py packed it. */
function numbersIn(column = []) {
  if (!column.bdata) return column.filter(Number.isFinite);
  const bytes = Uint8Array.from(atob(column.bdata), (each) => each.charCodeAt(0));
  return [...new Float32Array(bytes.buffer)].filter(Number.isFinite);
}

/** @type {(trace: Trace) => Trace} */
const faint = ({ x, y, xaxis = "x", yaxis = "y", mode = "lines", line, marker, stackgroup }) => ({
  ...{ type: "scatter", x, y, xaxis, yaxis },
  ...(stackgroup && { stackgroup: `ghost ${stackgroup}`, fill: "none" }),
  name: "Before the change",
  mode: mode.includes("lines") ? "lines" : "markers",
  line: { ...line, color: COLOURS.muted, width: 2.5 },
  marker: { ...marker, color: COLOURS.muted },
  opacity: 0.4,
  hoverinfo: "skip",
  legendrank: 2000,
  showlegend: false,
});

/**
 * Curves that did not move get no ghost, and nor does a chart whose axes now measure something else.
 * The axes widen to hold as much of each ghost as was in view before.
 * @type {(figure: Figure, previous: Figure) => Figure}
 */
export function withGhost(figure, previous) {
  if (meaningOf(figure) !== meaningOf(previous)) return figure;
  const [now, layout] = [figure.data.map(courseOf), { ...figure.layout }];
  const ghosts = previous.data.filter((trace) => isCurve(trace) && !now.includes(courseOf(trace))).map(faint);
  const listed = ghosts.find(({ mode }) => mode === "lines") ?? ghosts[0]; // a line is the clearer entry
  if (listed) listed.showlegend = true;
  for (const ghost of ghosts) {
    for (const side of ["x", "y"]) {
      const key = axisKey(ghost[`${side}axis`]);
      const [low, high] = spanOf(previous.layout[key]);
      const seen = numbersIn(ghost[side]).map((value) => Math.min(Math.max(value, low), high));
      layout[key] = widened(layout[key], seen);
    }
  }
  return { data: [...figure.data, ...ghosts], layout };
}
