// The user's words, in text that is laid out once. The server makes the words (engine/core/words.py); an element
// keeps its template in data-say, or in data-say-title or data-say-aria-label for those attributes.
import { findAll } from "./dom.mjs";

const ATTRIBUTES = /** @type {const} */ (["title", "aria-label"]);
/** @type {Record<string, string>} */
let words = {};

/** @param {string} template */
export const say = (template) => template.replace(/\{(\w+)\}/g, (slot, name) => words[name] ?? slot);

/** @param {HTMLElement} element */
function refill(element) {
  if (element.dataset.say) element.textContent = say(element.dataset.say);
  for (const name of ATTRIBUTES) {
    const template = element.getAttribute(`data-say-${name}`);
    if (template) element.setAttribute(name, say(template));
  }
}

/**
 * Give an element a text, or an attribute, that follows the user's words.
 * @template {HTMLElement} Worded
 * @param {Worded} element
 * @param {string} template
 * @param {(typeof ATTRIBUTES)[number]} [attribute]
 */
export function worded(element, template, attribute) {
  element.setAttribute(attribute ? `data-say-${attribute}` : "data-say", template);
  refill(element);
  return element;
}

/** @param {Record<string, string>} chosen */
export function useWords(chosen) {
  if (JSON.stringify(chosen) === JSON.stringify(words)) return;
  words = chosen;
  findAll(["[data-say]", ...ATTRIBUTES.map((name) => `[data-say-${name}]`)].join()).forEach(refill);
}
