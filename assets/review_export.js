// Gives every chart its SVG, PNG and CSV buttons, and every panel the code that reproduces it. They are
// added here rather than laid out in Dash, where each component would slow every redraw.
(() => {
  const { waitfront } = window;
  const { make, review } = waitfront;
  const { ask, download, copy, status, telling, button, whenReady } = review;
  const SIZE = { width: 1000, height: 560 };
  const TITLE_LINE = 120; // characters

  // A figure as a data URL. WebGL markers become SVG ones, so that the picture is all vectors.
  review.picture = ({ data, layout }, options) => {
    const traces = data.map((trace) => (trace.type === "scattergl" ? { ...trace, type: "scatter" } : trace));
    return window.Plotly.toImage({ data: traces, layout }, options);
  };

  async function exportPicture(chart, plot, format) {
    const caption = chart.querySelector("figcaption").textContent.replace(/[;,] (click|drag|hover)\b[^.]*/, "");
    const lines = caption.match(new RegExp(`\\S.{0,${TITLE_LINE}}(?=\\s|$)|\\S+`, "g")) ?? [];
    const text = lines.map((line) => line.replaceAll("&", "&amp;").replaceAll("<", "&lt;")).join("<br>");
    const title = { text, font: { size: 14 }, x: 0.01, xanchor: "left", y: 1, yanchor: "top", pad: { t: 18 } };
    const layout = {
      ...plot.layout,
      title,
      margin: { ...plot.layout.margin, t: 24 + 19 * lines.length + plot._fullLayout._size.t, b: plot.layout.margin.b + 10 },
      paper_bgcolor: getComputedStyle(chart).getPropertyValue("--card"),
    };
    const address = await review.picture({ data: plot.data, layout }, { format, ...SIZE, scale: format === "png" ? 2 : 1 });
    const picture = await (await fetch(address)).blob();
    download(`${chart.dataset.chart}.${format}`, picture, picture.type);
  }

  function exportButtons(chart) {
    const line = status();
    const buttons = ["svg", "png", "csv"].map((format) => {
      const work = () => {
        const plot = waitfront.plotOf(chart);
        if (!plot?._fullData) throw new Error("The chart is still being drawn; try again in a moment.");
        if (format !== "csv") return exportPicture(chart, plot, format);
        return download(`${chart.dataset.chart}.csv`, review.csv(plot), "text/csv");
      };
      const label = format.toUpperCase();
      return button(label, telling(line, work), { ariaLabel: `Download this chart as ${label}` });
    });
    // The first screen has no footer, so there the chart carries the panel's button too.
    const code = chart.closest(".answer") ? [codeButton(chart.closest(".answer"))] : [];
    return make("div", { className: "exports" }, line, ...code, ...buttons);
  }

  function codeBlock(heading, text) {
    const line = status();
    const copyButton = button("Copy", telling(line, () => copy(text)), { ariaLabel: `Copy the ${heading}` });
    const block = make("pre", { tabIndex: 0, role: "region", ariaLabel: heading }, make("code", {}, text));
    return [make("div", { className: "buttons" }, make("h3", {}, heading), copyButton, line), block];
  }

  async function showCode(panel) {
    const body = make("div", {}, "Asking…");
    const heading = make("h2", {}, "Reproduce this view");
    const dialog = make("dialog", { className: "code", ariaLabel: heading.textContent });
    dialog.append(make("div", { className: "buttons" }, heading, button("Close", () => dialog.close())), body);
    dialog.addEventListener("close", () => dialog.remove());
    document.body.append(dialog);
    dialog.showModal();
    await telling(body, async () => {
      const { note, python, command } = await ask("code", { panels: [panel.id] });
      const blocks = [["Python call", python], ["Command", command]].flatMap(([title, text]) => (text ? codeBlock(title, text) : []));
      return [make("p", { className: "aside" }, note), ...blocks];
    })();
  }

  const codeButton = (panel) => button("Python and command", () => showCode(panel));

  whenReady(() => {
    if (!document.querySelector('[data-tools="report"]')) return;
    for (const panel of document.querySelectorAll("[data-panel]")) {
      if (!panel.matches(".answer, #report")) panel.append(make("div", { className: "exports" }, codeButton(panel)));
      const charts = panel.querySelector(".charts");
      new MutationObserver(() => {
        for (const chart of charts.querySelectorAll("[data-chart]:not(:has(.exports))")) chart.append(exportButtons(chart));
      }).observe(charts, { childList: true });
    }
  });
})();
