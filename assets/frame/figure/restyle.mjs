// Any finished figure in the dark theme, in type that the back row can read, or for a phone's stage.

/** @import { Figure, Trace } from "../plots.mjs" */

/** As in engine/figures/charts.py. */
export const COLOURS = { current: "#c24a00", ink: "#1b2733", muted: "#566372" };
const CARD = "#18222d";
/** @type {Record<string, string>} Each colour of the charts, and its dark form. theme.css has the same for prose. */
const DARK = {
  "#0068a8": "#62b6f0",
  "#007a5a": "#45cfa5",
  "#a8408a": "#ea93d0",
  "#946200": "#e0b84f",
  "#8aa4ba": "#6c869d",
  "#56a9dd": "#3a7cae",
  "#6a4fb3": "#b5a0f5",
  "#e69f00": "#ffc33c",
  "#e8c547": "#dfb31d",
  "#eba79c": "#952f1d",
  "#ffffff": CARD,
  [COLOURS.current]: "#ff9552",
  [COLOURS.ink]: "#e6ecf2",
  [COLOURS.muted]: "#a5b2c0",
};
const DATA = ["x", "y", "z", "customdata", "text", "hovertext", "meta"]; // long, and holding no style
const LENGTHS = /(font\.size|marker\.size|line\.width|\.[xy]shift|\.a[xy])$/;
const LARGER = 1.4;

/**
 * A copy in which `change` has seen every value, with its path such as ".data.line.color".
 * @type {(part: any, change: (path: string, value: any) => unknown, path?: string) => any}
 */
function restyled(part, change, path = "") {
  if (Array.isArray(part)) return part.map((value) => restyled(value, change, path));
  if (!(part instanceof Object)) return change(path, part);
  const entries = Object.entries(part).map(([key, value]) => [
    key,
    DATA.includes(key) ? value : restyled(value, change, `${path}.${key}`),
  ]);
  return Object.fromEntries(entries);
}

/** @type {(figure: Figure) => Figure} A colour keeps its transparency, which follows its six digits. */
export function darkened(figure) {
  const dark = restyled(figure, (path, value) =>
    path.includes("color") && DARK[value?.slice?.(0, 7)] ? DARK[value.slice(0, 7)] + value.slice(7) : value,
  );
  if (dark.layout.hovermode?.includes("unified"))
    dark.layout.hoverlabel = { ...dark.layout.hoverlabel, bgcolor: CARD };
  return dark;
}

/** @type {(figure: Figure) => Figure} Shrink the legend and spread it across the top, to leave room for the plots. */
export function compacted({ data, layout }) {
  const place = { xref: "container", x: 0, yref: "container", y: 1, yanchor: "top", orientation: "h" };
  // Plotly gives every entry the width of the widest, unless each is a group of its own.
  const legend = { ...layout.legend, ...place, font: { size: 10 }, traceorder: "grouped", tracegroupgap: 0 };
  return {
    data: data.map((trace) => ({ legendgroup: trace.name, ...trace })),
    layout: { ...layout, legend },
  };
}

/** @type {(figure: Figure) => Figure} */
export function enlarged(figure) {
  const /** @type {Figure} */ { data, layout } = restyled(figure, (path, value) =>
      typeof value === "number" && LENGTHS.test(path) ? value * LARGER : value,
    );
  // A larger label beside a point may reach past the axis.
  for (const trace of data) if (trace.mode?.includes("text")) trace.cliponaxis = false;
  if (layout.legend.y < 1 || layout.legend.orientation === "v") return { data, layout };

  // A legend above the plot gets a band of its own, however many rows it takes, clear of any titles.
  const titles = /** @type {Trace[]} */ (layout.annotations ?? [])
    .filter(({ yref, y, yanchor }) => yref === "paper" && y > 0.99 && yanchor === "bottom")
    .map(({ font }) => font.size);
  if (titles.length) layout.margin = { ...layout.margin, t: 10 + 1.5 * Math.max(...titles) };
  Object.assign(layout.legend, { yref: "container", y: 1, yanchor: "top" });
  return { data, layout };
}
