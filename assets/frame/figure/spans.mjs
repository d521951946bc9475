// The range of values that a figure's axis shows.

/** @typedef {Record<string, any>} Axis */

/** @param {string} name Gives the layout's key for what a trace calls "y2". */
export const axisKey = (name) => `${name[0]}axis${name.slice(1)}`;

/** @type {(axis: Axis, value: number) => number} Plotly gives the range of a log axis in powers of ten. */
export const along = (axis, value) => (axis.type === "log" ? Math.log10(value) : value);

/** @type {(axis: Axis) => number[]} The axis's low and high ends, in the units of the data. */
export function spanOf(axis) {
  const /** @type {number[]} */ range = axis.range ?? [-Infinity, Infinity];
  return range.map((end) => (axis.type === "log" ? 10 ** end : end)).sort((a, b) => a - b);
}

/**
 * A copy of the axis that reaches these values. An automatic axis is left as it is.
 * @param {Axis} axis
 * @param {number[]} values
 * @param {number} margin the share of the axis to add beyond a value that widens it
 */
export function widened(axis, values, margin = 0.05) {
  const places = values.map((value) => along(axis, value)).filter(Number.isFinite);
  const [from, to] = axis.range ?? [];
  if (!(Number.isFinite(from) && from < to)) return axis;
  const [low, high] = [Math.min(from, ...places), Math.max(to, ...places)];
  const room = margin * (high - low);
  return { ...axis, range: [low < from ? low - room : low, high > to ? high + room : high] };
}
