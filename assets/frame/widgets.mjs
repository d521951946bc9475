// The browser's own inputs, for an input that components/frame/controls.py describes.
import { make } from "./dom.mjs";
import { page } from "./page.mjs";
import { hasServer } from "./server.mjs";
import { query, set } from "./setting.mjs";
import { fromBox, inBox, inWords, isLegal, isOn } from "./values.mjs";
import { say, worded } from "./words.mjs";

/**
 * @typedef {{ low: number, high: number, step: number, log: boolean, stops?: string[] }} Slider
 *   In a published file it takes only the values in `stops`, which stand at equal distances on its track.
 * @typedef {object} ControlFacts
 * @property {string} description a template, as is the help
 * @property {{ unit: string, how: string } | null} help
 * @property {string} sign a template for the unit, as short as will fit in the box
 * @property {string | null} symbol
 * @property {string} allowed
 * @property {number | null} longest
 * @property {Slider | null} slider
 * @property {{ law: string, scv: string, defaultScv: number, ranges: Record<string, number[]> } | null} pair
 * @typedef {import("./values.mjs").Bounded & ControlFacts} Spec
 * @typedef {object} Widget
 * @property {HTMLElement[]} elements
 * @property {(text: string) => void} show
 * @property {(scale?: Slider) => Slider} [rescale] gives a slider a new range, if any, and returns its range
 */

/** @type {Record<string, number>} */
const NOTCHES = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10 };
const LOG_STEPS = 120;
const MOST_BUTTONS = 3; // a longer choice becomes a drop-down list
let radioGroups = 0;
/** @type {{ by: string, words: string } | undefined} What the last choice set besides. */
let besides;

/** @param {Spec} spec */
export const textOf = (spec) => query[spec.name] ?? spec.default;

/** @type {(spec: Spec, text: string) => void} Set an input. If a law and its SCV then clash, the other one changes. */
function choose({ name, pair }, text) {
  const changes = { [name]: text };
  if (pair && hasServer) {
    const next = { ...query, ...changes };
    const scv = Number(next[pair.scv] ?? pair.defaultScv);
    const [low, high] = pair.ranges[next[pair.law]] ?? [];
    if (scv < low || scv > high) {
      if (name === pair.law) changes[pair.scv] = String(scv < low ? low : high);
      else changes[pair.law] = "none";
    }
  }
  const other = page().specs.find((each) => each.name !== name && each.name in changes);
  const words = other && `This also set “${say(other.title)}” to ${inWords(other, changes[other.name])}.`;
  besides = words ? { by: name, words } : undefined;
  set(changes);
  besides = undefined;
}

/** @type {(spec: Spec) => Widget} A note on what else an input changed, shown until the next change. */
function alsoSet(spec) {
  const line = make("p", { className: "also-set", role: "status" });
  const show = () => Object.assign(line, { textContent: besides?.by === spec.name ? besides.words : "" });
  return { elements: [line], show };
}

/** @type {(slider: Slider, value: number) => number} How far along its slider a value lies, from 0 to 1. */
export function fraction({ low, high, log, stops }, value) {
  if (stops)
    return Math.min(1, stops.filter((each) => Number(each) < value).length / (stops.length - 1) || 0);
  const along = log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  return Math.min(1, Math.max(0, along || 0));
}

/** @type {(spec: Spec, type: string, label?: string) => HTMLInputElement} */
const inputFor = (spec, type, label = spec.title) =>
  worded(make("input", { type, name: spec.name }), label, "aria-label");

/** @type {WeakMap<object, () => Record<string, string>>} */
const nextSteps = new WeakMap();

/** The change that one more step of the slider in hand would make, if one is in hand. */
export const nextStep = () => nextSteps.get(document.activeElement ?? document)?.();

/** @type {(spec: Spec, declared: Slider) => Widget} */
function slider(spec, declared) {
  const input = inputFor(spec, "range");
  let scale = declared;
  /** @type {(from: number, notches: number) => number} */
  const alongLog = (from, notches) => from * (scale.high / scale.low) ** (notches / LOG_STEPS);
  const rounded = (/** @type {number} */ value) => (spec.kind === "integer" ? Math.round(value) : value);
  const current = ({ value } = input) =>
    scale.stops?.[Number(value)] ??
    (scale.log ? String(rounded(Number(alongLog(scale.low, Number(value)).toPrecision(2)))) : value);
  let direction = 1;
  nextSteps.set(input, () => {
    const probe = /** @type {HTMLInputElement} */ (input.cloneNode());
    probe.stepUp(direction);
    return { [spec.name]: current(probe) };
  });

  /** @param {string} text */
  function show(text) {
    const unset = Number.isNaN(Number(text));
    const [min, max] = [input.min, input.max].map(Number);
    input.classList.toggle("unset", unset);
    input.ariaValueText = inWords(spec, text);
    if (current() !== text)
      input.valueAsNumber = min + (unset ? 1 : fraction(scale, Number(text))) * (max - min);
  }

  /** @param {Slider} wanted */
  function rescale(wanted = scale) {
    if (input.max && JSON.stringify(wanted) === JSON.stringify(scale)) return scale;
    scale = wanted;
    const [min, max, step] = scale.log ? [0, LOG_STEPS, 1] : [scale.low, scale.high, scale.step];
    Object.assign(input, { min: `${min}`, max: `${max}`, step: `${step}` });
    show(textOf(spec));
    return scale;
  }

  input.addEventListener("input", () => {
    direction = Number(current()) < Number(textOf(spec)) ? -1 : 1;
    choose(spec, current());
  });
  // A typed value may lie beyond the track. A key steps from that value, not from the thumb.
  input.addEventListener("keydown", (event) => {
    const [value, notches] = [Number(textOf(spec)), NOTCHES[event.key]];
    if (!notches || event.altKey || scale.stops || !(value < scale.low || value > scale.high)) return;
    event.preventDefault();
    const byRatio = value ? Number(alongLog(value, notches).toPrecision(3)) : notches * scale.low;
    const next = rounded(scale.log ? byRatio : Number((value + notches * scale.step).toPrecision(12)));
    const moved = next === value ? value + Math.sign(notches) : next;
    if (isLegal(spec, moved)) choose(spec, String(moved));
  });
  rescale();
  return { elements: [input], show, rescale };
}

/** @type {(spec: Spec) => Widget} */
function box(spec) {
  const input = inputFor(spec, "text", `${spec.title}, typed`);
  Object.assign(input, { autocomplete: "off", readOnly: !hasServer });
  if (spec.kind === "string") input.className = "words";
  if (spec.nullable) input.placeholder = spec.noneLabel;
  if (spec.longest) input.maxLength = spec.longest;
  const error = make("p", { className: "control-error", role: "alert" });
  const complain = (/** @type {string} */ message) => {
    error.textContent = message;
    input.ariaInvalid = String(Boolean(message));
  };
  /** @type {string | undefined} */
  let shown;
  input.addEventListener("change", () => {
    const text = fromBox(spec, input.value.trim());
    if (text === null)
      return complain(
        `${say(spec.title)} must be ${spec.allowed}. Still using ${inWords(spec, textOf(spec))}.`,
      );
    shown = undefined;
    choose(spec, text);
  });
  const sign = worded(make("span", { className: "sign", ariaHidden: "true" }), spec.sign);
  return {
    elements: [spec.sign ? make("span", { className: "with-sign" }, input, sign) : input, error],
    show(text) {
      // A change elsewhere must not wipe what someone is typing here.
      if (text === shown && document.activeElement === input) return;
      shown = text;
      input.value = inBox(spec, text);
      complain("");
    },
  };
}

/** @type {(spec: Spec) => Widget} */
function dropDown(spec) {
  const options = spec.choices.map(([value, label]) => worded(make("option", { value }), label));
  const select = worded(make("select", { name: spec.name }, ...options), spec.title, "aria-label");
  select.addEventListener("change", () => choose(spec, select.value));
  return { elements: [select], show: (value) => Object.assign(select, { value }) };
}

/** @type {(spec: Spec) => Widget} */
function radioButtons(spec) {
  const name = `${spec.name}-${radioGroups++}`;
  const radios = spec.choices.map(([value]) =>
    make("input", { type: "radio", name, value, onchange: () => choose(spec, value) }),
  );
  const labels = spec.choices.map(([, label], index) =>
    make("label", {}, radios[index], worded(make("span"), label)),
  );
  const group = make("div", { className: "switch", role: "radiogroup" }, ...labels);
  return {
    elements: [worded(group, spec.title, "aria-label")],
    show(text) {
      const chosen = radios.some(({ value }) => value === text) ? text : spec.default;
      for (const radio of radios) radio.checked = radio.value === chosen;
    },
  };
}

/** @type {(spec: Spec) => Widget} */
function tickBox(spec) {
  const input = inputFor(spec, "checkbox");
  input.addEventListener("change", () => choose(spec, String(input.checked)));
  return {
    elements: [input],
    show: (text) => Object.assign(input, { checked: isOn(text) }),
  };
}

/** @type {(spec: Spec) => Widget[]} */
export function widgetsFor(spec) {
  const notes = spec.pair ? [alsoSet(spec)] : [];
  if (spec.kind === "choice")
    return [...notes, spec.choices.length > MOST_BUTTONS ? dropDown(spec) : radioButtons(spec)];
  if (spec.kind === "boolean") return [tickBox(spec)];
  return [...notes, box(spec), ...(spec.slider ? [slider(spec, spec.slider)] : [])];
}
