// Keeps the axes still during a drag or a sweep, or under the lock, so that it is the curves that are seen to move.
(() => {
  const waitfront = (window.waitfront ??= {});
  const reasons = new Set();
  const held = new Map(); // by chart: its axes' ranges, and what they measure

  const axesOf = (chart) =>
    Object.entries(waitfront.plotOf(chart)?.layout ?? {}).filter(
      ([name, axis]) => /^[xy]axis\d*$/.test(name) && axis.range && axis.type !== "category",
    );
  const meaningOf = (chart) => JSON.stringify(axesOf(chart).map(([, axis]) => [axis.title?.text, axis.type]));

  function capture() {
    if (!reasons.size) return;
    for (const chart of waitfront.chartsIn(document)) {
      const ranges = axesOf(chart).map(([name, axis]) => [name, [...axis.range]]);
      if (ranges.length && !held.has(chart.dataset.chart)) {
        held.set(chart.dataset.chart, { ranges: Object.fromEntries(ranges), meaning: meaningOf(chart) });
      }
    }
  }

  waitfront.holdAxes = (reason, hold) => {
    reasons[hold ? "add" : "delete"](reason);
    if (reasons.size || !held.size) return capture();
    held.clear();
    waitfront.refresh();
  };

  waitfront.heldAxesIn = (element) => {
    const names = waitfront.chartsIn(element).map((chart) => chart.dataset.chart);
    return Object.fromEntries(names.filter((name) => held.has(name)).map((name) => [name, held.get(name).ranges]));
  };

  // A chart opened under the lock is caught just before it first moves.
  window.addEventListener("waitfront:setting", capture, { capture: true });

  // A range is of no use to an axis that now measures something else.
  document.addEventListener("waitfront:plotted", ({ target: chart }) => {
    const kept = held.get(chart.dataset.chart);
    if (!kept || kept.meaning === meaningOf(chart)) return;
    held.delete(chart.dataset.chart);
    waitfront.refresh();
  });

  const grab = (event) => event.target.type === "range" && waitfront.holdAxes("drag", true);
  document.addEventListener("pointerdown", grab);
  document.addEventListener("keydown", (event) => event.repeat && grab(event));
  for (const name of ["pointerup", "pointercancel", "keyup", "blur"]) {
    window.addEventListener(name, () => waitfront.holdAxes("drag", false));
  }
})();
