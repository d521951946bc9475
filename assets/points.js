// A chart's points, by mouse or keyboard. A click or Enter loads the inputs that charts.loads_on_click attached.
(() => {
  const waitfront = (window.waitfront ??= {});
  const HINT = "← → point, ↑ ↓ curve, Page Up and Page Down ten points, Enter loads a point that has a setting.";
  const ALONG = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };
  const ACROSS = { ArrowUp: -1, ArrowDown: 1 };
  const cursors = new WeakMap();

  function load(trace, index) {
    const { loads, fixed } = trace.meta ?? {};
    if (!loads) return;
    const values = loads.map((name, column) => [name, String(Number(trace.customdata[index][column].toPrecision(7)))]);
    waitfront.set({ ...fixed, ...Object.fromEntries(values) });
  }

  const axisOf = (plot, id) => plot._fullLayout[id.replace(/^[xy]/, "$&axis")];

  // The indices of a trace's points that are in view, from left to right.
  function inView(plot, trace) {
    const [across, up] = [trace.xaxis, trace.yaxis].map((id) => axisOf(plot, id));
    const fits = (axis, value) => Math.abs(axis.d2p(value) - axis._length / 2) <= axis._length / 2 + 1;
    const indices = Array.from(trace.x, (_, index) => index).filter((i) => fits(across, trace.x[i]) && fits(up, trace.y[i]));
    return indices.sort((a, b) => across.d2p(trace.x[a]) - across.d2p(trace.x[b]));
  }

  function inWords(plot, trace, index) {
    const values = ["x", "y"].map((side) => {
      const value = trace[side][index];
      return `${axisOf(plot, trace[`${side}axis`]).title.text.replace("<br>", " ")} ${value.toPrecision ? Number(value.toPrecision(4)) : value}`;
    });
    return `${trace.name}: ${values.join("; ")}`.replace(/<[^>]*>/g, " ");
  }

  function move(chart, event) {
    const [plot, cursor] = [waitfront.plotOf(chart), cursors.get(chart)];
    if (event.target !== chart || event.altKey || !(event.key in ALONG || event.key in ACROSS || event.key === "Enter")) return;
    event.preventDefault();
    const curves = plot._fullData
      .filter((trace) => trace.x?.length && trace.y?.length && !trace.z && trace.hoverinfo !== "skip")
      .map((trace) => ({ trace, points: inView(plot, trace) }))
      .filter(({ points }) => points.length)
      .sort((a, b) => a.trace.legendrank - b.trace.legendrank);
    if (!curves.length) return;
    cursor.curve = (cursor.curve + (ACROSS[event.key] ?? 0) + curves.length) % curves.length;
    const { trace, points } = curves[cursor.curve];
    cursor.point = event.key in ACROSS ? 0 : Math.max(0, Math.min(points.length - 1, cursor.point + (ALONG[event.key] ?? 0)));
    const index = points[cursor.point];
    if (event.key === "Enter") return load(trace, index);
    window.Plotly.Fx.hover(plot, [{ curveNumber: trace.index, pointNumber: index }], trace.xaxis + trace.yaxis);
    cursor.readout.textContent = inWords(plot, trace, index);
  }

  document.addEventListener("waitfront:plotted", ({ target: chart }) => {
    if (cursors.has(chart)) return;
    const plot = waitfront.plotOf(chart);
    const readout = waitfront.make("span", { ariaLive: "polite" });
    cursors.set(chart, { curve: 0, point: -1, readout });
    chart.tabIndex = 0;
    chart.append(waitfront.make("p", { className: "keys" }, readout, " ", HINT));
    chart.addEventListener("keydown", (event) => move(chart, event));
    chart.addEventListener("blur", () => window.Plotly.Fx.unhover(plot));
    plot.on("plotly_click", ({ points: [point] }) => load(point.fullData, point.pointNumber));
  });
})();
