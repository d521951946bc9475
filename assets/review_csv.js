// A drawn chart's numbers as CSV: a row per point, and a column per axis.
(() => {
  const { review } = window.waitfront;

  // Plotly's text is a little HTML. A parsed document is inert: it loads and runs nothing.
  const plain = (text) => new DOMParser().parseFromString(String(text).replace(/<br ?\/?>/g, " "), "text/html").body.textContent;

  function cell(value) {
    if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
    // A spreadsheet would run text that starts like a formula.
    const text = plain(value ?? "").replace(/^[=+\-@\t\r]/, "'$&");
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  // Single precision holds seven digits; more would be noise.
  const at = (column, index) => (column instanceof Float32Array ? Number(column[index].toPrecision(7)) : column?.[index]);

  function rowsOf(trace, layout) {
    const title = (letter) => {
      const axis = layout[(trace[`${letter}axis`] ?? letter).replace(letter, `${letter}axis`)];
      return axis?.title?.text || (axis?.type === "category" ? "Category" : letter);
    };
    const place = (letter, index) => at(trace[letter], index) ?? (trace[letter] ? null : trace[`${letter}0`] + index * trace[`d${letter}`]);
    const [x, y] = [title("x"), title("y") + (title("y") === title("x") ? " (y)" : "")];
    const series = { Series: trace.name.replace(/^trace \d+$/, "") };
    if (trace.z) {
      const z = trace.colorbar?.title?.text || "Value";
      return [...trace.z].flatMap((row, j) => Array.from(row, (_, i) => ({ ...series, [x]: place("x", i), [y]: place("y", j), [z]: at(row, i) })));
    }
    return Array.from({ length: trace._length ?? 0 }, (_, index) => {
      const row = { ...series, [x]: place("x", index), [y]: place("y", index) };
      if (trace.base !== undefined) {
        // A bar that does not start at 0 stands for the value at its end.
        const along = trace.orientation === "h" ? x : y;
        row[along] = trace.meta?.missing?.[index] ? null : row[along] + (at(trace.base, index) ?? trace.base);
      }
      for (const [name, bars] of [[x, trace.error_x], [y, trace.error_y]]) {
        if (!bars?.array) continue;
        row[`${name}: low`] = row[name] - at(bars.arrayminus ?? bars.array, index);
        row[`${name}: high`] = row[name] + at(bars.array, index);
      }
      trace.meta?.loads?.forEach((name, column) => (row[name] = at(trace.customdata[index], column)));
      return row;
    });
  }

  review.csv = (plot) => {
    const rows = plot._fullData.filter((trace) => trace.visible === true).flatMap((trace) => rowsOf(trace, plot.layout));
    const head = [...new Set(["Series", ...rows.flatMap(Object.keys)])];
    const known = new Map();
    const cached = (value) => known.get(value) ?? known.set(value, cell(value)).get(value);
    // The byte order mark tells Excel that this is UTF-8.
    return `\ufeff${[head, ...rows.map((row) => head.map((name) => row[name]))].map((row) => row.map(cached).join(",")).join("\r\n")}\r\n`;
  };
})();
