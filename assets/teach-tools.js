// The tools that build up an argument on any chart: layers, the axis lock, the ghost and the sweep.
// Every change of their state is announced as a "waitfront:tools" event.
(() => {
  const waitfront = window.waitfront;
  const GESTURE_MS = 1000;
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  const tools = Object.assign((waitfront.tools ??= {}), { locked: false, slider: null, sweep: null });
  const announce = () => document.dispatchEvent(new Event("waitfront:tools"));
  let last = { query: waitfront.query, keys: "", time: 0 };

  tools.setLook = (changes) => {
    Object.assign(waitfront.look, changes);
    waitfront.refresh();
    announce();
  };

  tools.setLock = (locked) => {
    waitfront.holdAxes("lock", (tools.locked = locked));
    announce();
  };

  tools.setGhost = (on) => tools.setLook({ ghost: on ? waitfront.query : null });

  // The ghost is the setting from before the latest gesture, so it stays put all through one drag.
  function followGesture() {
    const { query, look } = waitfront;
    const keys = Object.keys({ ...query, ...last.query }).filter((key) => query[key] !== last.query[key]).join();
    if (!keys) return;
    const continues = keys === last.keys && (last.held || Date.now() - last.time < GESTURE_MS);
    if (look.ghost && !continues) look.ghost = last.query;
    last = { query, keys, time: Date.now(), held: Boolean(tools.sweep || document.querySelector("input:active")) };
  }
  const endGesture = () => last.held && (last = { ...last, held: false, time: 0 });
  window.addEventListener("waitfront:setting", followGesture, { capture: true });
  window.addEventListener("pointerup", endGesture);

  // The chart that is being revealed, with its layers' names once it has been drawn.
  tools.layers = () => {
    const [name, count] = Object.entries(waitfront.look.layers ?? {})[0] ?? [];
    if (!name) return null;
    const chart = waitfront.chartsIn(document).find((each) => each.dataset.chart === name);
    return { name, count, names: waitfront.plotOf(chart)?.layout?.meta?.layers ?? [] };
  };

  tools.setLayers = (on) => {
    const charts = waitfront.chartsIn(document).filter((chart) => chart.checkVisibility());
    const offCentre = ({ top, bottom }) => Math.abs(top + bottom - innerHeight);
    const [nearest] = charts.sort((a, b) => offCentre(a.getBoundingClientRect()) - offCentre(b.getBoundingClientRect()));
    tools.setLook({ layers: on && nearest ? { [nearest.dataset.chart]: 1 } : {} });
  };

  // Whether there was a layer left to show, or to hide.
  tools.stepLayers = (by) => {
    const { name, count, names } = tools.layers() ?? {};
    const wanted = name && Math.min(count, names.length) + by;
    if (!name || wanted < 0 || wanted > names.length) return false;
    tools.setLook({ layers: { [name]: wanted } });
    return true;
  };

  tools.sliders = () => {
    const all = [...document.querySelectorAll('.control input[type="range"]')].filter(
      (each) => getComputedStyle(each.closest(".control")).display !== "none", // a page may hide those that do not apply
    );
    return all.filter((each, index) => all.findIndex(({ name }) => name === each.name) === index);
  };
  tools.chosen = () => tools.sliders().find(({ name }) => name === tools.slider) ?? tools.sliders()[0];

  tools.choose = (name) => {
    tools.setSweep(false);
    tools.slider = name;
    announce();
  };

  tools.nudge = (notches, slider = tools.chosen()) => {
    slider.stepUp(notches);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  };

  // From where the slider stands to its end. Each step waits for its chart, so none is skipped.
  tools.setSweep = (on) => {
    if (on === Boolean(tools.sweep)) return;
    clearInterval(tools.sweep);
    tools.sweep = null;
    endGesture();
    if (on) {
      const slider = tools.chosen();
      const [steps, pause] = calm.matches ? [6, 1200] : [50, 160];
      const notches = Math.round((slider.max - slider.min) / slider.step);
      const atEnd = () => slider.valueAsNumber + slider.step / 2 > slider.max;
      const busy = () => [...document.querySelectorAll('.panel[aria-busy="true"]')].some(isInSight);
      const advance = () => (atEnd() ? tools.setSweep(false) : tools.nudge(Math.ceil(notches / steps), slider));
      tools.sweep = setInterval(() => busy() || advance(), Math.max(pause, 4000 / notches));
      waitfront.holdAxes("sweep", true);
      if (atEnd()) tools.nudge(-notches, slider);
    } else waitfront.holdAxes("sweep", false);
    announce();
  };

  function isInSight(element) {
    const { top, bottom } = element.getBoundingClientRect();
    return bottom > 60 && top < innerHeight - 60;
  }

  // The slider last moved by hand is the one to sweep, and moving it ends a sweep.
  document.addEventListener("input", ({ target, isTrusted }) => {
    if (isTrusted && target.type === "range") tools.choose(target.name);
  });
  window.addEventListener("popstate", () => tools.setSweep(false));
})();
