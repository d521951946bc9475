// What components/frame/layout.py declares about the page.
import { declared, find } from "./dom.mjs";

/**
 * @typedef {Record<string, string>} Query
 * @typedef {object} Pin How a link spells one pinned scenario.
 * @property {string} key holds its name
 * @property {string} prefix comes before each of its inputs
 * @property {string} unnamed its name if it has none
 * @typedef {object} Example
 * @property {string} name
 * @property {string} story
 * @property {Query} query
 * @property {string} tab
 * @property {Record<string, import("./widgets.mjs").Slider>} ranges
 * @property {[label: string, value: string][]} sets
 * @typedef {object} Page
 * @property {string} name
 * @property {string} model
 * @property {string[]} inputs
 * @property {import("./values.mjs").Input[]} specs
 * @property {string[]} tabs
 * @property {Example[]} examples
 * @property {string[]} options the keys that every page shares
 * @property {Query} mainDefaults a link spells these out even where they are unchanged
 * @property {string[]} mainSliders the page's main decision and its traffic
 * @property {Query} linkVersion
 * @property {Pin[]} pins
 * @property {Record<string, string>} words
 */

/** @type {Page | undefined} */
let described;

/** @returns {Page} */
export function page() {
  described ??= /** @type {Page} */ (declared(find("[data-page]"), "page"));
  return described;
}

/** @returns {Promise<void>} Resolves once Dash has laid the page out. */
export function laidOut() {
  return new Promise((resolve) => {
    const look = () => {
      if (!document.querySelector("[data-page]")) return;
      observer.disconnect();
      resolve();
    };
    const observer = new MutationObserver(look);
    observer.observe(document.body, { childList: true, subtree: true });
    look();
  });
}
