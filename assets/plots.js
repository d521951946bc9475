// Finds Plotly's element in each chart, and announces every paint of it as a "waitfront:plotted" event.
(() => {
  const waitfront = (window.waitfront ??= {});
  const LOOK_AGAIN_MS = 50; // Plotly loads after the first answer
  const watched = new WeakSet();

  waitfront.chartsIn = (element) => [...element.querySelectorAll("[data-chart]")];
  waitfront.plotOf = (chart) => chart?.querySelector(".js-plotly-plot");

  function watch(chart) {
    const plot = waitfront.plotOf(chart);
    if (!plot?.on) return chart.isConnected && setTimeout(watch, LOOK_AGAIN_MS, chart);
    const announce = () => chart.dispatchEvent(new Event("waitfront:plotted", { bubbles: true }));
    plot.on("plotly_afterplot", announce);
    announce();
  }

  document.addEventListener("waitfront:drawn", ({ target }) => {
    for (const chart of waitfront.chartsIn(target).filter((each) => !watched.has(each))) {
      watched.add(chart);
      watch(chart);
    }
  });
})();
