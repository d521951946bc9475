// The table that a chart was drawn from, as CSV: a row per point, and a column per axis.
// A trace that is not its own table says so in `meta`: `table` holds its columns; `steps` is "pairs" where
// two points draw each step, or "edges" where one more ends the last; `measure` names an untitled y axis.

/** @import { Plot, Trace } from "../../frame/plots.mjs" */
/** @typedef {Record<string, any>} Row */

const GHOST = "Before the change"; // see frame/figure/ghost.mjs

/** @param {string} text Plotly's text is a little HTML. A parsed document is inert: it loads and runs nothing. */
const plain = (text) =>
  new DOMParser().parseFromString(text.replace(/<br ?\/?>/g, " "), "text/html").body.textContent;

/** @param {unknown} value */
export function cell(value) {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  // A spreadsheet would run text that starts like a formula.
  const text = plain(String(value ?? "")).replace(/^[=+\-@\t\r]/, "'$&");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @type {(column: any, index: number) => any} Single precision holds seven digits; more would be noise. */
const at = (column, index) =>
  column instanceof Float32Array ? Number(column[index].toPrecision(7)) : column?.[index];

/** @type {(value: any, isClock: boolean) => any} Milliseconds are the file's own time, in no time zone. */
function readableTime(value, isClock) {
  if (typeof value !== "number" || !Number.isFinite(value)) return value;
  const time = new Date(Math.round(value)).toISOString().replace("T", " ");
  return time.replace(/(\.000)?Z$/, "").slice(isClock ? "2000-01-01 ".length : 0);
}

/** @param {unknown} value */
const isMissing = (value) => value === null || value === undefined || Number.isNaN(value);

/** @param {Trace} trace A ghost, a hidden layer, or a straight guide such as a target's. */
const isScenery = (trace) =>
  trace.opacity === 0 ||
  (trace.hoverinfo === "skip" &&
    ([GHOST, ""].includes(trace.name) || (trace.mode === "lines" && trace._length <= 2)));

/** @type {(points: Row[], trace: Trace, x: string, y: string) => Row[]} Undoes what only drawing needs. */
function asTable(points, trace, x, y) {
  if (trace.fill === "toself") {
    // An interval's outline goes out along one side and back along the other. Any other is only a shade.
    const back = points.toReversed();
    if (points.some((row, index) => row[x] !== back[index][x]) || !trace.name.includes("interval")) return [];
    return points.slice(0, points.length / 2).map(({ [y]: side, ...row }, index) => ({
      ...row,
      [`${y}: low`]: Math.min(side, back[index][y]),
      [`${y}: high`]: Math.max(side, back[index][y]),
    }));
  }
  const { steps } = trace.meta ?? {};
  const starts = (/** @type {number} */ index) =>
    steps === "pairs" ? index % 2 === 0 : index + 1 < points.length;
  const rows = steps
    ? points.flatMap((row, index) =>
        starts(index) ? [{ ...row, [`${x}: until`]: points[index + 1][x] }] : [],
      )
    : points;
  return rows.filter((row) => trace.meta?.missing || !(isMissing(row[x]) || isMissing(row[y])));
}

/** @type {(trace: Trace, layout: Plot["layout"]) => Row[]} */
function rowsOf(trace, layout) {
  const Series = trace.name.replace(/^trace \d+$/, "");
  if (trace.meta?.table) {
    const columns = Object.entries(trace.meta.table);
    const row = (/** @type {number} */ index) => columns.map(([name, cells]) => [name, cells[index]]);
    return Array.from(columns[0][1], (_, index) => ({ Series, ...Object.fromEntries(row(index)) }));
  }
  const axisOf = (/** @type {string} */ letter) =>
    layout[(trace[`${letter}axis`] ?? letter).replace(letter, `${letter}axis`)];
  const title = (/** @type {string} */ letter) => {
    const axis = axisOf(letter);
    const measure = letter === "y" && trace.meta?.measure;
    return axis?.title?.text || measure || (axis?.type === "category" ? "Category" : letter);
  };
  /** @type {(letter: string, index: number) => any} */
  const place = (letter, index) => {
    const value = trace[letter]
      ? at(trace[letter], index)
      : trace[`${letter}0`] + index * trace[`d${letter}`];
    const axis = axisOf(letter);
    return axis?.type === "date" ? readableTime(value, axis.hoverformat?.startsWith("%H")) : value;
  };
  const [x, y] = [title("x"), title("y") + (title("y") === title("x") ? " (y)" : "")];
  /** @type {(i: number, j: number) => Row} */
  const point = (i, j) => ({
    Series,
    [x]: place("x", i),
    [y]: place("y", j),
  });
  if (trace.z) {
    const z = trace.colorbar?.title?.text || "Value";
    return [...trace.z].flatMap((row, j) => Array.from(row, (_, i) => ({ ...point(i, j), [z]: at(row, i) })));
  }
  const points = Array.from({ length: trace._length ?? 0 }, (_, index) => {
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
  return asTable(points, trace, x, y);
}

/** @param {Plot} plot */
export function csv(plot) {
  const rows = plot._fullData
    .filter((trace) => trace.visible === true && !isScenery(trace))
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
