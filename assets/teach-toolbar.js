// The classroom toolbar, behind one button in the header. It is plain DOM, so it costs Dash no render.
(() => {
  const waitfront = window.waitfront;
  const { make } = waitfront;
  const tools = (waitfront.tools ??= {});
  const stage = (waitfront.stage ??= {});
  const keptOpen = waitfront.kept("sessionStorage", "toolbar");
  const KEYS = "← → next and back · ↑ ↓ move the slider · P play · L layers · A axes · G ghost · Esc leave";

  function mount() {
    const toggles = [];
    const toggle = (label, title, isOn, set) => {
      const button = make("button", { title, onclick: () => set(!isOn()) }, label);
      toggles.push(() => (button.ariaPressed = String(Boolean(isOn()))));
      return button;
    };
    const group = (...parts) => make("span", { className: "tool-group" }, ...parts);
    const layerName = make("span", { className: "layer-name", ariaLive: "polite" });
    const layerSteps = group(
      make("button", { ariaLabel: "Hide a layer", onclick: () => tools.stepLayers(-1) }, "−"),
      make("button", { ariaLabel: "Show a layer", onclick: () => tools.stepLayers(1) }, "+"),
      layerName,
    );
    const sliders = make("select", { ariaLabel: "Slider to sweep", onchange: () => tools.choose(sliders.value) });
    const play = make("button", { className: "play", onclick: () => tools.setSweep(!tools.sweep) });
    const bar = make(
      "section",
      { id: "classroom", ariaLabel: "Classroom tools" },
      make("a", { href: "/lessons" }, "Lessons"),
      toggle("Present", "One chart in large type, driven by the arrow keys", () => stage.presenting, stage.setPresenting),
      group(play, sliders),
      toggle("Lock axes", "Keep the axes as they are now", () => tools.locked, tools.setLock),
      toggle("Ghost", "Keep the curves from before each change, in grey", () => waitfront.look.ghost, tools.setGhost),
      toggle("Layers", "Reveal the chart one curve at a time", tools.layers, tools.setLayers),
      layerSteps,
      toggle("Dark theme", "Switch between the light and dark themes", () => waitfront.look.dark, waitfront.setDark),
    );
    const opener = make("button", { className: "classroom-opener", onclick: () => setOpen(bar.hidden) }, "Classroom");
    opener.setAttribute("aria-controls", bar.id);

    function setOpen(open) {
      keptOpen.set(open);
      bar.hidden = !open;
      opener.ariaExpanded = String(open);
      update();
    }

    function update() {
      if (bar.hidden) return stage.presenting && setOpen(true);
      toggles.forEach((show) => show());
      play.textContent = tools.sweep ? "Pause" : "Play";
      const options = tools.sliders();
      if (options.map(({ name }) => name).join() !== [...sliders.options].map(({ value }) => value).join()) {
        sliders.replaceChildren(...options.map((each) => make("option", { value: each.name }, each.ariaLabel)));
      }
      sliders.value = tools.chosen().name;
      const { count = 0, names } = tools.layers() ?? {};
      layerSteps.hidden = !names;
      const shown = Math.min(count, names?.length);
      const words = names?.length ? [`${shown} of ${names.length}`, names[shown - 1]].filter(Boolean).join(": ") : "";
      if (layerName.textContent !== words) layerName.textContent = words;
    }

    const header = document.querySelector("header");
    header.append(opener);
    header.after(bar);
    document.querySelector("main").after(make("aside", { className: "presenter-keys", ariaLabel: "Keys" }, KEYS));
    for (const name of ["waitfront:tools", "waitfront:plotted"]) document.addEventListener(name, update);
    setOpen(Boolean(keptOpen.get()));
  }

  document.addEventListener("waitfront:mounted", mount);
})();
