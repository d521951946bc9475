// What modules tell each other without importing each other.

/**
 * @typedef {"setting" // the inputs have changed
 *   | "tab" // another tab is open
 *   | "look" // the charts are to be shown differently
 *   | "drawn" // a panel has its new view
 *   | "plotted" // a chart has been painted
 *   | "tools" // a classroom tool has changed its state
 * } News
 */

/** @type {(news: News, about?: EventTarget) => void} */
export function announce(news, about = document) {
  about.dispatchEvent(new Event(`waitfront:${news}`, { bubbles: true }));
}

/**
 * @param {News} news
 * @param {(about: HTMLElement) => unknown} listener
 * @param {{ first?: boolean }} [options] `first` hears before the panels ask the server
 */
export function on(news, listener, { first = false } = {}) {
  const hear = (/** @type {Event} */ event) => listener(/** @type {HTMLElement} */ (event.target));
  window.addEventListener(`waitfront:${news}`, hear, { capture: first });
}
