// Which panels are showing. Only this module knows how a layout puts a panel away: in a closed fold, or
// under an element that is `hidden`, as a tab is.
import { findAll } from "./dom.mjs";
import { openTab, tab } from "./setting.mjs";

export const SLIVER = 60; // pixels of a panel on the screen that do not count as in sight

export const allPanels = () => findAll("[data-panel]");

/** @param {Element} element */
export const tabOf = (element) => element.closest("[data-tab]")?.getAttribute("data-tab");

/** @param {Element} element */
export const foldOver = (element) => element.closest("details:not([open])");

/** @param {Element} element Showing is not being in sight: one may have to scroll to it. */
export const isShowing = (element) => !element.closest("[hidden], details:not([open])");

/** @param {Element} element */
export function isInSight(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > SLIVER && top < innerHeight - SLIVER;
}

/** @param {Element} element A panel or a control, which is showing afterwards. */
export function reveal(element) {
  openTab(tabOf(element) ?? tab);
  for (let fold = foldOver(element); fold; fold = foldOver(element)) fold.toggleAttribute("open", true);
}

/** @param {() => void} listener Called when something may have begun or ceased to show. */
export function onShowing(listener) {
  new MutationObserver(listener).observe(document.body, {
    subtree: true,
    attributeFilter: ["open", "hidden"],
  });
}
