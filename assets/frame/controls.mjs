// Fills each control that components/frame/controls.py lays out, and keeps it in step with the setting.
import { declared, find, findAll } from "./dom.mjs";
import { on } from "./events.mjs";
import { fraction, textOf, widgetsFor } from "./widgets.mjs";
import { worded } from "./words.mjs";

/** @typedef {{ spec: import("./widgets.mjs").Spec, widgets: import("./widgets.mjs").Widget[] }} Control */

/** @type {Map<HTMLElement, Control>} */
const controls = new Map();

/** @param {Control} control */
function show({ spec, widgets }) {
  for (const widget of widgets) widget.show(textOf(spec));
}

function mount() {
  for (const element of controls.keys()) if (!element.isConnected) controls.delete(element);
  for (const element of findAll("[data-control]").filter((each) => !controls.has(each))) {
    const spec = declared(element, "control");
    const control = { spec, widgets: widgetsFor(spec) };
    worded(find(".control-name", element), spec.description, "title");
    find(".widgets", element).replaceChildren(...control.widgets.flatMap((widget) => widget.elements));
    controls.set(element, control);
    show(control);
  }
}

/** @param {Record<string, number[]>} stretches by input, the values at which the queue is unstable */
export function shadeUnstable(stretches) {
  for (const [element, { spec }] of controls) {
    if (!spec.slider) continue;
    const [from, to] = stretches[spec.name] ?? [0, 0];
    element.style.setProperty("--unstable-from", `${100 * fraction(spec.slider, from)}%`);
    element.style.setProperty("--unstable-to", `${100 * fraction(spec.slider, to)}%`);
  }
}

export function startControls() {
  mount();
  on("drawn", mount, { first: true });
  on("setting", () => controls.forEach(show));
}
