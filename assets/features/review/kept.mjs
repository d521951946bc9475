// Keeps each page's review for the browser tab, so that moving between pages loses nothing.
import { findAll } from "../../frame/dom.mjs";
import { on } from "../../frame/events.mjs";
import { page } from "../../frame/page.mjs";
import { keysOf, link, respell } from "../../frame/setting.mjs";
import { stored } from "../../frame/storage.mjs";
import { pathOf } from "./actions.mjs";

const LESSON_KEYS = ["lesson", "step"]; // a link in the header leaves a lesson

/** @param {{ pathname: string }} address */
const reviewAt = (address) => stored("sessionStorage", `review.${pathOf(address)}`);

function search() {
  const { searchParams } = new URL(link());
  for (const key of LESSON_KEYS) searchParams.delete(key);
  return `?${searchParams}`;
}

/** The links spell the reviews out, so that they also hold in a new tab. */
function pointHeader() {
  for (const each of findAll("header > nav a, header > a.brand")) {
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
  const kept = [...new URLSearchParams(reviewAt(location).get() ?? "")];
  respell(
    Object.fromEntries(
      kept.filter(([key]) => pins.some((pin) => key === pin.key || key.startsWith(pin.prefix))),
    ),
  );
}

export function startKeeping() {
  restorePins();
  keep();
  on("setting", keep);
  on("tab", keep);
  window.addEventListener("pageshow", (event) => event.persisted && keep());
}
