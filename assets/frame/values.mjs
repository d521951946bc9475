// An input's value, between its text in a link and what people type and read.
import { say } from "./words.mjs";

/**
 * @typedef {object} Input As `described` in components/frame/controls.py writes it.
 * @property {string} name
 * @property {"number" | "integer" | "boolean" | "choice" | "string" | "array"} kind
 * @property {string} title a template, as are the choices' labels
 * @property {string} default
 * @property {boolean} nullable
 * @property {string} noneLabel
 * @property {number | null} hundred_percent the value that is 100%, if it is shown as a percentage
 * @property {[value: string, label: string][]} choices
 * @typedef {Input & { low: number | null, high: number | null }} Bounded
 */

const GROUPED = /^[-+]?[1-9]\d{0,2}([,_\s]\d{3})+(\.\d*)?$/; // "0,5" and "1,25" are not
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** @param {number} value Without the last digits, which scaling spoils. */
export const tidy = (value) => (Number.isInteger(value) ? value : Number(value.toPrecision(15)));

/** @param {string} text */
export const isOn = (text) => /^(true|1|yes|on)$/i.test(text);

/** @type {(one: string, other: string) => boolean} */
export const isSame = (one, other) =>
  one === other || (NUMBER.test(one) && NUMBER.test(other) && Number(one) === Number(other));

/** @type {(spec: Bounded, value: number) => boolean} */
export const isLegal = (spec, value) =>
  Number.isFinite(value) &&
  value >= (spec.low ?? value) &&
  value <= (spec.high ?? value) &&
  (spec.kind === "number" || Number.isInteger(value));

/** @type {(spec: Bounded, typed: string) => string | null} The text for the link, or null if it is not legal. */
export function fromBox(spec, typed) {
  if (spec.nullable && /^(none|null|)$/i.test(typed)) return "none";
  if (spec.kind === "string") return typed;
  const bare = typed.replace(/\s*%$/, "");
  const digits = GROUPED.test(bare) ? bare.replace(/[,_\s]/g, "") : bare;
  if (!NUMBER.test(digits) || (bare !== typed && spec.kind !== "number")) return null;
  const inHundredths = spec.hundred_percent ? spec.hundred_percent === 1 : bare !== typed;
  const value = inHundredths ? tidy(Number(digits) / 100) : Number(digits);
  return isLegal(spec, value) ? String(value) : null;
}

/** @type {(spec: Input, text: string, digits?: number) => string} */
export function inBox(spec, text, digits = 16) {
  if (spec.nullable && text === "none") return "";
  if (spec.kind === "string" || !NUMBER.test(text)) return text;
  const value = spec.hundred_percent === 1 ? tidy(100 * Number(text)) : Number(text);
  if (value && Math.abs(value) < 1e-9) return String(value);
  return value.toLocaleString("en", { maximumSignificantDigits: digits, useGrouping: value >= 1e5 });
}

/** @type {(spec: Input, text: string) => string} Empty for a list or a table, which is too long to tell. */
export function inWords(spec, text) {
  const label = spec.choices.find(([value]) => value === text)?.[1];
  if (label) return say(label);
  if (spec.kind === "boolean") return isOn(text) ? "yes" : "no";
  if (spec.kind === "array" || text.length > 24) return "";
  const sign = spec.hundred_percent && !spec.title.includes("%") ? "%" : "";
  return inBox(spec, text, spec.kind === "integer" ? 16 : 4) + sign;
}
