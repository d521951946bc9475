// Keeps the axes still during a drag or under the lock, so that the curves are seen to move.
import { isSlider } from "./dom.mjs";
import { announce, on } from "./events.mjs";
import { spanOf } from "./figure/spans.mjs";
import { chartsIn, nameOf, plotOf } from "./plots.mjs";

/** @type {Set<string>} */
const reasons = new Set();
/** @type {Map<string, { ranges: Record<string, number[]>, meaning: string }>} by chart */
const held = new Map();

/** @param {HTMLElement} chart */
const axesOf = (chart) =>
  Object.entries(plotOf(chart)?.layout ?? {}).filter(
    ([name, axis]) => /^[xy]axis\d*$/.test(name) && axis.range && axis.type !== "category",
  );

/** @param {HTMLElement} chart */
const meaningOf = (chart) => JSON.stringify(axesOf(chart).map(([, axis]) => [axis.title?.text, axis.type]));

/** What each chart's axes now show, in the units of the data. */
export function shownSpans() {
  const spans = (/** @type {HTMLElement} */ chart) =>
    axesOf(chart).map(([name, axis]) => [name, spanOf(axis)]);
  return Object.fromEntries(
    chartsIn(document).map((chart) => [nameOf(chart), Object.fromEntries(spans(chart))]),
  );
}

function capture() {
  if (!reasons.size) return;
  for (const chart of chartsIn(document)) {
    const ranges = axesOf(chart).map(([name, axis]) => [name, [...axis.range]]);
    if (ranges.length && !held.has(nameOf(chart))) {
      held.set(nameOf(chart), { ranges: Object.fromEntries(ranges), meaning: meaningOf(chart) });
    }
  }
}

/** @type {(reason: string, hold: boolean) => void} The axes are held while any reason stands. */
export function holdAxes(reason, hold) {
  reasons[hold ? "add" : "delete"](reason);
  if (reasons.size || !held.size) return capture();
  held.clear();
  announce("look");
}

/** @param {HTMLElement} panel */
export function heldAxesIn(panel) {
  const names = chartsIn(panel).map(nameOf);
  return Object.fromEntries(
    names.filter((name) => held.has(name)).map((name) => [name, held.get(name)?.ranges]),
  );
}

/** @type {(name: string, figure: import("./plots.mjs").Figure) => typeof figure} Applies the axes' held ranges. */
export function withHeldAxes(name, { data, layout }) {
  const ranges = Object.entries(held.get(name)?.ranges ?? {}).filter(([key]) => layout[key]);
  const axes = ranges.map(([key, range]) => [key, { ...layout[key], range: [...range] }]);
  return { data, layout: { ...layout, ...Object.fromEntries(axes) } };
}

export function startAxes() {
  on("setting", capture, { first: true }); // a chart opened under the lock is caught before it first moves
  on("plotted", (chart) => {
    // A range is of no use to an axis that now measures something else.
    const kept = held.get(nameOf(chart));
    if (!kept || kept.meaning === meaningOf(chart)) return;
    held.delete(nameOf(chart));
    announce("look");
  });
  const grab = (/** @type {Event} */ event) => isSlider(event.target) && holdAxes("drag", true);
  document.addEventListener("pointerdown", grab);
  document.addEventListener("keydown", (event) => event.repeat && grab(event));
  for (const name of ["pointerup", "pointercancel", "keyup", "blur"]) {
    window.addEventListener(name, () => holdAxes("drag", false));
  }
}
