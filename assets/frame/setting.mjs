// The setting, which lives in the URL.
import { dataAt } from "./dom.mjs";
import { announce } from "./events.mjs";
import { page } from "./page.mjs";

/** @import { Pin, Query } from "./page.mjs" */
/** @typedef {Record<string, string | null>} Changes URL text for some keys; null removes one. */

export const GESTURE_MS = 1000; // changes to the same keys that come closer than this are one gesture
const WRITE_EVERY_MS = 120; // browsers throttle pages that rewrite the URL faster

const readUrl = () => Object.fromEntries(new URLSearchParams(location.search));
const search = () => new URLSearchParams({ ...page().mainDefaults, ...query, ...page().linkVersion });

/** @type {Readonly<Query>} Replaced at every change, so whoever holds it has a snapshot. */
export let query = readUrl();
let last = { keys: "", time: 0 };
let startsGesture = false;
let timer = 0;
let written = 0;

export const link = () => `${location.origin}${location.pathname}?${search()}`;

/** @param {Pin} pin */
export const keysOf = (pin) =>
  Object.keys(query).filter((key) => key === pin.key || key.startsWith(pin.prefix));

/** @type {(keys: string[]) => Changes} */
export const without = (keys) => Object.fromEntries(keys.map((key) => [key, null]));

/** @param {Changes} changes */
function apply(changes) {
  const entries = Object.entries({ ...query, ...changes });
  query = Object.fromEntries(entries.flatMap(([key, text]) => (text === null ? [] : [[key, text]])));
}

function writeUrl() {
  timer = 0;
  written = Date.now();
  history[startsGesture ? "pushState" : "replaceState"](null, "", `?${search()}`);
  startsGesture = false;
}

/**
 * One drag makes one step in the browser's history, and `step` asks for a step of its own.
 * A `reset` clears all else but the pinned scenarios and the user's words.
 * @param {Changes} changes
 */
export function set(changes, { reset = false, step = false } = {}) {
  if (reset) {
    const survivors = [...page().options, ...page().pins.flatMap(keysOf)];
    apply(without(Object.keys(query).filter((key) => !survivors.includes(key))));
  }
  apply(changes);
  const now = { keys: step ? "" : Object.keys(changes).join(), time: Date.now() };
  startsGesture ||= step || now.keys !== last.keys || now.time - last.time > GESTURE_MS;
  last = now;
  const wait = written + WRITE_EVERY_MS - now.time;
  if (!timer && wait <= 0) writeUrl();
  else timer ||= setTimeout(writeUrl, wait);
  announce("setting");
}

/**
 * The same setting in the page's own keys, so that the controls can show it. It is no step in the history.
 * @param {Changes} changes
 */
export function respell(changes) {
  if (!Object.keys(changes).some((key) => changes[key] === null && key in query)) return;
  apply(changes);
  writeUrl();
  announce("setting");
}

export function startSetting() {
  window.addEventListener("popstate", () => {
    clearTimeout(timer);
    timer = 0;
    last = { keys: "", time: 0 };
    query = readUrl();
    announce("setting");
  });
  document.addEventListener("click", (event) => {
    const reset = dataAt(event, "reset");
    const changes = dataAt(event, "set") ?? reset;
    if (changes) set(JSON.parse(changes), { reset: Boolean(reset) });
  });
}
