// The stage, where one chart stands alone, and presenter mode, which adds large type and the arrow keys.
(() => {
  const waitfront = window.waitfront;
  const tools = (waitfront.tools ??= {});
  const stage = (waitfront.stage ??= {});
  const keptPresenting = waitfront.kept("sessionStorage", "presenting");
  const TURNS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }; // a clicker sends the page keys
  const NUDGES = { ArrowUp: 1, ArrowDown: -1 };
  const panels = () => [...document.querySelectorAll("[data-panel]")];
  let shown = null; // { panel, chart }; a chart is a name, or a position in its panel

  const chartOnStage = (charts) =>
    typeof shown.chart === "number" ? charts.at(shown.chart) : (charts.find((each) => each.dataset.chart === shown.chart) ?? charts[0]);

  function arrange() {
    document.body.classList.toggle("staged", Boolean(shown));
    for (const panel of panels()) {
      const charts = waitfront.chartsIn(panel);
      panel.toggleAttribute("data-offstage", Boolean(shown) && panel.id !== shown.panel);
      for (const chart of charts) chart.toggleAttribute("data-offstage", panel.id === shown?.panel && chart !== chartOnStage(charts));
    }
    if (shown) fit();
  }

  // The chart takes the height that the words leave. It never grows back, or a sweep would make it jump.
  function fit() {
    const panel = document.getElementById(shown.panel);
    const graph = panel.querySelector("[data-chart]:not([data-offstage]) .graph");
    if (!graph || panel.ariaBusy === "true") return;
    shown.top = Math.max(shown.top ?? 0, Math.ceil(graph.getBoundingClientRect().top + scrollY));
    panel.style.setProperty("--above-chart", `${shown.top}px`);
  }

  stage.show = (panel, chart = 0) => {
    shown = { panel, chart };
    const element = document.getElementById(panel);
    if (element.open === false) element.open = true;
    arrange();
    scrollTo(0, 0);
  };

  stage.leave = () => {
    if (!stage.presenting && !waitfront.lesson.active) shown = null;
    arrange();
  };

  // The next layer, or else the next chart, or else the next panel.
  function turn(by) {
    if (tools.stepLayers(by)) return;
    const panel = document.getElementById(shown.panel);
    const charts = waitfront.chartsIn(panel);
    const position = charts.indexOf(chartOnStage(charts)) + by;
    const neighbour = panels()[panels().indexOf(panel) + by];
    if (charts[position]) stage.show(panel.id, position);
    else if (neighbour) stage.show(neighbour.id, Math.min(by, 0));
    else return;
    tools.setLayers(false);
  }

  stage.setPresenting = (presenting) => {
    keptPresenting.set((stage.presenting = presenting));
    document.body.classList.toggle("presenting", presenting);
    if (shown) shown.top = 0;
    if (!presenting) stage.leave();
    else if (!shown) {
      const inSight = panels().find((panel) => panel.open !== false && panel.getBoundingClientRect().bottom > innerHeight / 3);
      stage.show((inSight ?? panels()[0]).id);
    }
    tools.setLook({ large: presenting && innerWidth > 860 });
  };

  function actionFor({ key, target }) {
    const { lesson } = waitfront;
    if (key === "Escape") return stage.presenting && (() => stage.setPresenting(false));
    if (target.matches('input[type="text"], textarea, select')) return null;
    // Sliders, switches and tables have their own use for the arrows.
    if (key.startsWith("Arrow") && target.matches("input, .table")) return null;
    if (key in TURNS) return () => (lesson.active ? lesson.turn : turn)(TURNS[key]);
    if (lesson.active && /^[1-9]$/.test(key)) return () => lesson.guess(key - 1);
    if (!stage.presenting) return null;
    if (key in NUDGES) return () => tools.nudge(NUDGES[key]);
    return {
      l: () => tools.setLayers(!tools.layers()),
      a: () => tools.setLock(!tools.locked),
      g: () => tools.setGhost(!waitfront.look.ghost),
      p: () => tools.setSweep(!tools.sweep),
    }[key.toLowerCase()];
  }

  document.addEventListener("keydown", (event) => {
    if (!shown || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
    const action = actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  for (const name of ["waitfront:drawn", "waitfront:plotted"]) document.addEventListener(name, () => shown && arrange());
  document.addEventListener("waitfront:mounted", () => keptPresenting.get() && stage.setPresenting(true));
})();
