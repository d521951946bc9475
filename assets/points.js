// A click on a chart's point loads the inputs that charts.loads_on_click attached to it.
(() => {
  const listening = new WeakSet();
  function loadPoint({ points: [point] }) {
    const { loads, fixed } = point.data.meta ?? {};
    if (!loads) return;
    const row = point.fullData.customdata[point.pointNumber];
    const values = loads.map((name, column) => [name, String(Number(row[column].toPrecision(7)))]);
    window.waitfront.set({ ...fixed, ...Object.fromEntries(values) });
  }
  for (const name of ["pointerover", "pointermove"]) {
    document.addEventListener(name, (event) => {
      const plot = event.target.closest?.(".js-plotly-plot");
      if (!plot?.on || listening.has(plot)) return;
      listening.add(plot);
      plot.on("plotly_click", loadPoint);
    });
  }
})();
