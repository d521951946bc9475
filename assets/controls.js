// Fills each control that components/controls.py lays out, and keeps it in step with the setting.
(() => {
  const waitfront = (window.waitfront ??= {});
  const LOG_STEPS = 120;
  const MOST_BUTTONS = 3; // a longer choice becomes a drop-down list
  const controls = new Map();
  let groups = 0;

  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  waitfront.make = make;
  const textOf = (spec) => waitfront.query[spec.name] ?? spec.default;
  const set = (spec, text) => waitfront.set({ [spec.name]: text });

  // How far along its slider a value lies, from 0 to 1.
  function fraction({ low, high, log }, value) {
    const along = log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
    return Math.min(1, Math.max(0, along || 0));
  }

  function slider(spec) {
    const { low, high, step, log } = spec.slider;
    const range = log ? { min: 0, max: LOG_STEPS, step: 1 } : { min: low, max: high, step };
    const input = make("input", { type: "range", name: spec.name, ariaLabel: spec.title, ...range });
    const valueAt = (position) => {
      if (!log) return position;
      const value = Number((low * (high / low) ** (position / LOG_STEPS)).toPrecision(2));
      return String(spec.kind === "integer" ? Math.round(value) : value);
    };
    input.addEventListener("input", () => set(spec, valueAt(input.value)));
    const show = (text) => {
      const value = Number(text);
      input.classList.toggle("unset", Number.isNaN(value));
      input.ariaValueText = text;
      if (valueAt(input.value) === text) return;
      const along = Number.isNaN(value) ? 1 : fraction(spec.slider, value);
      input.value = range.min + along * (range.max - range.min);
    };
    return { elements: [input], show };
  }

  // The text to put in the URL, or null if it is not a legal value.
  function legal(spec, typed) {
    if (spec.nullable && /^(none|null|)$/i.test(typed)) return "none";
    if (spec.kind === "string") return typed;
    if (spec.high === 1 && /^[\d.]+ ?%$/.test(typed)) return legal(spec, `${typed.replace(/ ?%/, "")}e-2`);
    if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(typed)) return null;
    const value = Number(typed);
    const inRange = Number.isFinite(value) && value >= (spec.low ?? -Infinity) && value <= (spec.high ?? Infinity);
    return inRange && (spec.kind === "number" || Number.isInteger(value)) ? String(value) : null;
  }

  function box(spec) {
    const input = make("input", { type: "text", name: spec.name, ariaLabel: `${spec.title}, typed`, autocomplete: "off" });
    if (spec.kind === "string") input.className = "words";
    if (spec.nullable) input.placeholder = spec.none_label;
    if (spec.longest) input.maxLength = spec.longest;
    const error = make("p", { className: "control-error", role: "alert" });
    const complain = (message) => {
      error.textContent = message;
      input.ariaInvalid = String(Boolean(message));
    };
    let shown;
    input.addEventListener("change", () => {
      const text = legal(spec, input.value.trim());
      if (text === null) return complain(`${waitfront.renamed(spec.title)} must be ${spec.allowed}. Still using ${textOf(spec)}.`);
      shown = undefined;
      set(spec, text);
    });
    const show = (text) => {
      // A change elsewhere must not wipe what someone is typing here.
      if (text === shown && document.activeElement === input) return;
      shown = text;
      input.value = spec.nullable && text === "none" ? "" : text;
      complain("");
    };
    return { elements: [input, error], show };
  }

  function choice(spec) {
    const choices = spec.nullable ? [["none", spec.none_label], ...spec.choices] : spec.choices;
    if (choices.length > MOST_BUTTONS) {
      const options = choices.map(([value, label]) => make("option", { value }, label));
      const select = make("select", { name: spec.name, ariaLabel: spec.title }, ...options);
      select.addEventListener("change", () => set(spec, select.value));
      return { elements: [select], show: (text) => (select.value = text) };
    }
    const name = `${spec.name}-${groups++}`;
    const radios = choices.map(([value]) => make("input", { type: "radio", name, value }));
    const labels = radios.map((radio, index) => make("label", {}, radio, make("span", {}, choices[index][1])));
    const group = make("div", { className: "switch", role: "radiogroup", ariaLabel: spec.title }, ...labels);
    group.addEventListener("change", (event) => set(spec, event.target.value));
    const show = (text) => {
      const chosen = choices.some(([value]) => value === text) ? text : spec.default;
      radios.forEach((radio) => (radio.checked = radio.value === chosen));
    };
    return { elements: [group], show };
  }

  function tickBox(spec) {
    const input = make("input", { type: "checkbox", name: spec.name, ariaLabel: spec.title });
    input.addEventListener("change", () => set(spec, String(input.checked)));
    return { elements: [input], show: (text) => (input.checked = /^(true|1|yes|on)$/i.test(text)) };
  }

  function widgetsFor(spec) {
    if (spec.kind === "choice") return [choice(spec)];
    if (spec.kind === "boolean") return [tickBox(spec)];
    return spec.slider ? [box(spec), slider(spec)] : [box(spec)];
  }

  function showSetting() {
    for (const { spec, widgets } of controls.values()) widgets.forEach((widget) => widget.show(textOf(spec)));
  }

  waitfront.mountControls = () => {
    for (const element of controls.keys()) if (!element.isConnected) controls.delete(element);
    for (const element of document.querySelectorAll("[data-control]")) {
      if (controls.has(element)) continue;
      const spec = JSON.parse(element.dataset.control);
      const widgets = widgetsFor(spec);
      element.querySelector(".widgets").replaceChildren(...widgets.flatMap((widget) => widget.elements));
      widgets.forEach((widget) => widget.show(textOf(spec)));
      controls.set(element, { spec, widgets });
    }
  };

  // A link spells out the main inputs even where they are at their defaults.
  waitfront.mainDefaults = () =>
    Object.fromEntries(
      [...controls].filter(([element]) => element.closest(".main-controls")).map(([, { spec }]) => [spec.name, spec.default]),
    );

  waitfront.shadeUnstable = (stretches) => {
    for (const [element, { spec }] of controls) {
      const ends = (spec.slider && stretches[spec.name]) || [0, 0];
      const [from, to] = ends.map((end) => (spec.slider ? fraction(spec.slider, end) : 0));
      element.style.setProperty("--unstable-from", `${100 * from}%`);
      element.style.setProperty("--unstable-to", `${100 * to}%`);
    }
  };

  document.addEventListener("waitfront:setting", showSetting);
})();
