// How this tab wants its charts shown. None of it changes a number, so none of it is in the URL.
import { announce } from "./events.mjs";
import { withGhost } from "./figure/ghost.mjs";
import { revealed, topPlots } from "./figure/layers.mjs";
import { marked } from "./figure/marks.mjs";
import { compacted, darkened, enlarged } from "./figure/restyle.mjs";
import { widened } from "./figure/spans.mjs";
import { stored } from "./storage.mjs";

/**
 * @import { Figure } from "./plots.mjs"
 * @typedef {object} Look
 * @property {boolean} dark
 * @property {boolean} large
 * @property {boolean} compact for the stage on a phone
 * @property {Record<string, Record<string, number[]>>} least_axes per chart and axis, values to keep in view
 * @property {Record<string, number>} layers per chart, how many to show
 * @property {Record<string, import("./figure/marks.mjs").Mark[]>} marks per chart, the points to label
 * @property {Record<string, number>} plots per chart, how many of its stacked plots to show
 * @property {Record<string, number>} up_to per chart, the top of its upright axis
 * @property {import("./page.mjs").Query | null} ghost the previous setting
 */

const root = document.documentElement;
const isDark = () => root.dataset.theme === "dark";

/** @type {Look} */
export const look = {
  dark: isDark(),
  large: false,
  compact: false,
  least_axes: {},
  layers: {},
  marks: {},
  plots: {},
  up_to: {},
  ghost: null,
};

/**
 * A chart's figure as a look asks for it.
 * @param {{ name: string, figure: Figure }} chart
 * @param {Partial<Look>} wanted
 * @param {Figure} [previous] the same chart at the setting of the ghost
 */
export function withLook({ name, figure }, wanted, previous) {
  const [count, plots, top] = [wanted.layers?.[name], wanted.plots?.[name], wanted.up_to?.[name]];
  const inPart = (/** @type {Figure} */ each) => (count === undefined ? each : revealed(each, count));
  let drawn = previous ? withGhost(inPart(figure), inPart(previous)) : inPart(figure);
  if (plots) drawn = topPlots(drawn, plots);
  const layout = { ...drawn.layout };
  if (top) layout.yaxis = { ...layout.yaxis, type: "linear", range: [0, top], dtick: undefined };
  for (const [key, span] of Object.entries(wanted.least_axes?.[name] ?? {}))
    layout[key] &&= widened(layout[key], span, 0);
  drawn = (wanted.marks?.[name] ?? []).reduce(marked, { data: drawn.data, layout });
  if (wanted.compact) drawn = compacted(drawn);
  if (wanted.dark) drawn = darkened(drawn);
  return wanted.large ? enlarged(drawn) : drawn;
}

/** @param {Partial<Look>} changes */
export function setLook(changes) {
  Object.assign(look, changes);
  announce("look");
}

/** @param {boolean} dark Kept for first_paint.js, unless it is the system's theme anyway. */
export function setDark(dark) {
  stored("localStorage", "dark").set(
    dark === matchMedia("(prefers-color-scheme: dark)").matches ? null : dark,
  );
  root.dataset.theme = dark ? "dark" : "light";
}

export function startLook() {
  const follow = () => setLook({ dark: isDark() });
  new MutationObserver(follow).observe(root, { attributeFilter: ["data-theme"] });
  follow();
}
