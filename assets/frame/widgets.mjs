// The browser's own inputs, for an input that components/frame/controls.py describes.
import { make } from "./dom.mjs";
import { query, set } from "./setting.mjs";
import { say, worded } from "./words.mjs";

/**
 * @typedef {{ low: number, high: number, step: number, log: boolean }} Slider
 * @typedef {object} Spec
 * @property {string} name
 * @property {"number" | "integer" | "boolean" | "choice" | "string" | "array"} kind
 * @property {string} title a template, as are the description and the choices' labels
 * @property {string} description
 * @property {string} default
 * @property {string} allowed
 * @property {boolean} nullable
 * @property {string} noneLabel
 * @property {number | null} low
 * @property {number | null} high
 * @property {number | null} longest
 * @property {[value: string, label: string][]} choices
 * @property {Slider | null} slider
 * @property {{ law: string, scv: string, defaultScv: number, ranges: Record<string, number[]> } | null} pair
 * @typedef {{ elements: HTMLElement[], show: (text: string) => void }} Widget
 */

const LOG_STEPS = 120;
const MOST_BUTTONS = 3; // a longer choice becomes a drop-down list
let radioGroups = 0;

/** @param {Spec} spec */
export const textOf = (spec) => query[spec.name] ?? spec.default;

/** @type {(spec: Spec, text: string) => void} Of a law and an SCV that it cannot have, the one just set wins. */
function choose({ name, pair }, text) {
  const changes = { [name]: text };
  if (pair) {
    const next = { ...query, ...changes };
    const scv = Number(next[pair.scv] ?? pair.defaultScv);
    const [low, high] = pair.ranges[next[pair.law]] ?? [];
    if (scv < low || scv > high) {
      if (name === pair.law) changes[pair.scv] = String(scv < low ? low : high);
      else changes[pair.law] = "none";
    }
  }
  set(changes);
}

/** @type {(slider: Slider, value: number) => number} How far along its slider a value lies, from 0 to 1. */
export function fraction({ low, high, log }, value) {
  const along = log ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
  return Math.min(1, Math.max(0, along || 0));
}

/** @type {(spec: Spec, type: string, label?: string) => HTMLInputElement} */
const inputFor = (spec, type, label = spec.title) =>
  worded(make("input", { type, name: spec.name }), label, "aria-label");

/** @type {(spec: Spec, scale: Slider) => Widget} */
function slider(spec, scale) {
  const { low, high, log } = scale;
  const [min, max, step] = log ? [0, LOG_STEPS, 1] : [low, high, scale.step];
  const input = Object.assign(inputFor(spec, "range"), { min: `${min}`, max: `${max}`, step: `${step}` });
  const current = () => {
    if (!log) return input.value;
    const value = Number((low * (high / low) ** (input.valueAsNumber / LOG_STEPS)).toPrecision(2));
    return String(spec.kind === "integer" ? Math.round(value) : value);
  };
  input.addEventListener("input", () => choose(spec, current()));
  return {
    elements: [input],
    show(text) {
      const unset = Number.isNaN(Number(text));
      input.classList.toggle("unset", unset);
      input.ariaValueText = text;
      if (current() !== text)
        input.valueAsNumber = min + (unset ? 1 : fraction(scale, Number(text))) * (max - min);
    },
  };
}

/** @type {(spec: Spec, typed: string) => string | null} The text for the URL, or null if it is not legal. */
function legal(spec, typed) {
  if (spec.nullable && /^(none|null|)$/i.test(typed)) return "none";
  if (spec.kind === "string") return typed;
  if (spec.high === 1 && /^[\d.]+ ?%$/.test(typed)) return legal(spec, `${typed.replace(/ ?%/, "")}e-2`);
  if (!/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(typed)) return null;
  const value = Number(typed);
  const inRange = Number.isFinite(value) && value >= (spec.low ?? value) && value <= (spec.high ?? value);
  return inRange && (spec.kind === "number" || Number.isInteger(value)) ? String(value) : null;
}

/** @type {(spec: Spec) => Widget} */
function box(spec) {
  const input = inputFor(spec, "text", `${spec.title}, typed`);
  input.autocomplete = "off";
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
    const text = legal(spec, input.value.trim());
    if (text === null)
      return complain(`${say(spec.title)} must be ${spec.allowed}. Still using ${textOf(spec)}.`);
    shown = undefined;
    choose(spec, text);
  });
  return {
    elements: [input, error],
    show(text) {
      // A change elsewhere must not wipe what someone is typing here.
      if (text === shown && document.activeElement === input) return;
      shown = text;
      input.value = spec.nullable && text === "none" ? "" : text;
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
    show: (text) => Object.assign(input, { checked: /^(true|1|yes|on)$/i.test(text) }),
  };
}

/** @type {(spec: Spec) => Widget[]} */
export function widgetsFor(spec) {
  if (spec.kind === "choice")
    return [spec.choices.length > MOST_BUTTONS ? dropDown(spec) : radioButtons(spec)];
  if (spec.kind === "boolean") return [tickBox(spec)];
  return spec.slider ? [box(spec), slider(spec, spec.slider)] : [box(spec)];
}
