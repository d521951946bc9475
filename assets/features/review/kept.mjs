// Keeps each page's review for the browser tab, so that moving between pages loses nothing.
import { findAll } from "../../frame/dom.mjs";
import { on } from "../../frame/events.mjs";
import { page } from "../../frame/page.mjs";
import { bookmark, keysOf, link, query, respell } from "../../frame/setting.mjs";
import { stored } from "../../frame/storage.mjs";
import { pathOf } from "./actions.mjs";

/** @param {{ pathname: string }} address */
const reviewAt = (address) => stored("sessionStorage", `review.${pathOf(address)}`);

/** @param {[string, string]} entry of a link */
const isPinned = ([key]) => page().pins.some((pin) => key === pin.key || key.startsWith(pin.prefix));

const keptHere = () => [...new URLSearchParams(reviewAt(location).get() ?? "")];

/** A lesson only borrows the page, so the review keeps its own setting and names meanwhile. */
function search() {
  if (!bookmark.lesson) return new URL(link()).search;
  const entries = [
    ...keptHere().filter((each) => !isPinned(each)),
    ...Object.entries(query).filter(isPinned),
  ];
  return entries.length ? `?${new URLSearchParams(entries)}` : "";
}

/** The links spell the reviews out, so that they also hold in a new tab. */
function pointHeader() {
  for (const each of findAll("header nav a, header a.brand")) {
    if (!(each instanceof HTMLAnchorElement) || each.hash) continue;
    each.search = pathOf(each) === pathOf(location) ? search() : (reviewAt(each).get() ?? "");
  }
}

function keep() {
  reviewAt(location).set(search());
  pointHeader();
}

/** A bare address, or a link of the site's such as a lesson's, brings its own setting; the pins stay. */
function restorePins() {
  const { pins } = page();
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const isOwn = !location.search || document.referrer.startsWith(`${location.origin}/`);
  if (visit?.type !== "navigate" || !isOwn || pins.some((pin) => keysOf(pin).length)) return;
  respell(Object.fromEntries(keptHere().filter(isPinned)));
}

export function startKeeping() {
  restorePins();
  keep();
  on("setting", keep);
  on("tab", keep);
  window.addEventListener("pageshow", (event) => event.persisted && keep());
}
