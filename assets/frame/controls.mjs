// Fills each control that components/frame/controls.py lays out, and keeps it in step with the setting.
import { button, declared, findAll, isSlider, make } from "./dom.mjs";
import { on } from "./events.mjs";
import { example } from "./setting.mjs";
import { fraction, textOf, widgetsFor } from "./widgets.mjs";
import { worded } from "./words.mjs";

/** @import { Slider, Spec, Widget } from "./widgets.mjs" */
/** @typedef {{ spec: Spec, widgets: Widget[], scale?: Slider, shown?: string }} Control */

/** @type {Map<HTMLElement, Control>} */
const controls = new Map();
/** @type {Record<string, Slider>} */
let ranges = {};
/** @type {Record<string, number[]>} */
let unstable = {};
let dragged = "";

/** @param {string} name */
export const controlsFor = (name) =>
  [...controls.keys()].filter((each) => controls.get(each)?.spec.name === name);

/** @param {Control} control */
function show(control) {
  const text = textOf(control.spec);
  // While a slider moves, touching the other controls would make the browser lay them all out again.
  if (text === control.shown && !control.spec.pair && isSlider(document.activeElement)) return;
  control.shown = text;
  for (const widget of control.widgets) widget.show(text);
}

/** @param {Spec} spec The (?), and the text that it opens. */
function help(spec) {
  const line = (/** @type {string} */ template) => worded(make("p"), template);
  const text = make("div", { className: "help", hidden: true }, line(spec.description));
  if (spec.help?.unit) text.append(line(`Unit: ${spec.help.unit}.`));
  if (spec.help) text.append(line(spec.help.how));
  const red =
    "Where the track is red, work arrives faster than it can be done, so the queue grows without end.";
  if (spec.slider) text.append(make("p", { className: "about-red" }, red));
  const setOpen = (/** @type {boolean} */ open) => {
    [text.hidden, opener.ariaExpanded] = [!open, String(open)];
    if (open) text.scrollIntoView({ block: "nearest" });
  };
  const opener = button("?", () => setOpen(Boolean(text.hidden)), { className: "help-button" });
  opener.addEventListener("keydown", (event) => event.key === "Escape" && setOpen(false));
  setOpen(false);
  return { opener: worded(opener, `About: ${spec.title}`, "aria-label"), text };
}

/** @param {Spec} spec Its title, and a symbol such as μ_ε with what follows the underscore as a subscript. */
function nameOf(spec) {
  const name = make("span", { className: "control-name" }, worded(make("span"), spec.title));
  const [letter, index] = spec.symbol?.split("_") ?? [];
  const subscript = index ? [make("sub", {}, index)] : [];
  if (letter) name.append(" ", make("span", { className: "symbol" }, letter, ...subscript));
  return name;
}

/** Fill the controls that have come onto the page. */
export function mount() {
  for (const element of controls.keys()) if (!element.isConnected) controls.delete(element);
  const fresh = findAll("[data-control]").filter((each) => !controls.has(each));
  for (const element of fresh) {
    const spec = declared(element, "control");
    const control = { spec, widgets: widgetsFor(spec) };
    const { opener, text } = help(spec);
    element.replaceChildren(
      make("span", {}, nameOf(spec), make("span", { className: "help-place" }, "\u00a0", opener)),
      make("div", { className: "widgets" }, ...control.widgets.flatMap((widget) => widget.elements), text),
    );
    controls.set(element, control);
    show(control);
  }
  if (fresh.length) fit();
}

function fit() {
  for (const [element, control] of controls) {
    const { spec, widgets } = control;
    if (!spec.slider) continue;
    // A range that moved under the pointer would run away from it.
    const usual = example?.ranges[spec.name];
    const fitting =
      usual && !(Number(textOf(spec)) > usual.high) ? usual : (ranges[spec.name] ?? spec.slider);
    const wanted = spec.name === dragged ? undefined : fitting;
    const scale = widgets.at(-1)?.rescale?.(wanted) ?? spec.slider;
    control.scale = scale;
    const [from, to] = (unstable[spec.name] ?? [0, 0]).map((end) => 100 * fraction(scale, end));
    element.style.setProperty("--unstable-from", `${from}%`);
    element.style.setProperty("--unstable-to", `${to}%`);
    element.classList.toggle("has-red", to > from);
  }
}

/**
 * @param {Record<string, Slider>} following by input, a range in place of the declared one
 * @param {Record<string, number[]>} intervals by input, the values at which the queue is unstable
 */
export function fitSliders(following, intervals) {
  [ranges, unstable] = [following, intervals];
  fit();
}

/**
 * How far along its track a slider can go and stay short of `most`, and of a red range at its upper end.
 * @type {(name: string, most: number | null) => number}
 */
export function stableShare(name, most) {
  const scale = [...controls.values()].find(({ spec }) => spec.name === name)?.scale;
  if (!scale) return 1;
  const [from, to] = (unstable[name] ?? [0, 0]).map((end) => fraction(scale, end));
  const red = from > 0 && from < 1 && to >= 1 ? 0.98 * from : 1;
  return Math.min(red, most === null ? 1 : fraction(scale, most));
}

export function startControls() {
  mount();
  on("drawn", mount, { first: true });
  on("setting", () => controls.forEach(show));
  document.addEventListener("pointerdown", ({ target }) => {
    dragged = isSlider(target) ? target.name : "";
  });
  for (const name of ["pointerup", "pointercancel"]) {
    window.addEventListener(name, () => {
      dragged = "";
      fit();
    });
  }
}
