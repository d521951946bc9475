// A drawn chart's numbers as CSV: a row per point, and a column per axis.

/** @import { Plot, Trace } from "../../frame/plots.mjs" */
/** @typedef {Record<string, any>} Row */

/** @param {string} text Plotly's text is a little HTML. A parsed document is inert: it loads and runs nothing. */
const plain = (text) =>
  new DOMParser().parseFromString(text.replace(/<br ?\/?>/g, " "), "text/html").body.textContent;

/** @param {unknown} value */
function cell(value) {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  // A spreadsheet would run text that starts like a formula.
  const text = plain(String(value ?? "")).replace(/^[=+\-@\t\r]/, "'$&");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @type {(column: any, index: number) => any} Single precision holds seven digits; more would be noise. */
const at = (column, index) =>
  column instanceof Float32Array ? Number(column[index].toPrecision(7)) : column?.[index];

/** @type {(trace: Trace, layout: Plot["layout"]) => Row[]} */
function rowsOf(trace, layout) {
  const title = (/** @type {string} */ letter) => {
    const axis = layout[(trace[`${letter}axis`] ?? letter).replace(letter, `${letter}axis`)];
    return axis?.title?.text || (axis?.type === "category" ? "Category" : letter);
  };
  /** @type {(letter: string, index: number) => any} */
  const place = (letter, index) =>
    at(trace[letter], index) ?? (trace[letter] ? null : trace[`${letter}0`] + index * trace[`d${letter}`]);
  const [x, y] = [title("x"), title("y") + (title("y") === title("x") ? " (y)" : "")];
  /** @type {(i: number, j: number) => Row} */
  const point = (i, j) => ({
    Series: trace.name.replace(/^trace \d+$/, ""),
    [x]: place("x", i),
    [y]: place("y", j),
  });
  if (trace.z) {
    const z = trace.colorbar?.title?.text || "Value";
    return [...trace.z].flatMap((row, j) => Array.from(row, (_, i) => ({ ...point(i, j), [z]: at(row, i) })));
  }
  return Array.from({ length: trace._length ?? 0 }, (_, index) => {
    const row = point(index, index);
    if (trace.base !== undefined) {
      // A bar that does not start at 0 stands for the value at its end.
      const along = trace.orientation === "h" ? x : y;
      row[along] = trace.meta?.missing?.[index] ? null : row[along] + (at(trace.base, index) ?? trace.base);
    }
    for (const [name, bars] of Object.entries({ [x]: trace.error_x, [y]: trace.error_y })) {
      if (!bars?.array) continue;
      row[`${name}: low`] = row[name] - at(bars.arrayminus ?? bars.array, index);
      row[`${name}: high`] = row[name] + at(bars.array, index);
    }
    for (const [column, name] of trace.meta?.loads?.entries() ?? [])
      row[name] = at(trace.customdata[index], column);
    return row;
  });
}

/** @param {Plot} plot */
export function csv(plot) {
  const rows = plot._fullData
    .filter((trace) => trace.visible === true)
    .flatMap((trace) => rowsOf(trace, plot.layout));
  const head = [...new Set(["Series", ...rows.flatMap(Object.keys)])];
  const known = new Map();
  const cached = (/** @type {unknown} */ value) =>
    known.get(value) ?? known.set(value, cell(value)).get(value);
  const lines = [head, ...rows.map((row) => head.map((name) => row[name]))].map((row) =>
    row.map(cached).join(","),
  );
  return `\ufeff${lines.join("\r\n")}\r\n`; // the byte order mark tells Excel that this is UTF-8
}
