// The setting, which lives in the URL.
import { announce } from "./events.mjs";
import { page } from "./page.mjs";
import { here, hrefOf } from "./server.mjs";
import { isSame } from "./values.mjs";

/** @import { Example, Pin, Query } from "./page.mjs" */
/** @typedef {Record<string, string | null>} Changes URL text for some keys; null removes one. */

export const GESTURE_MS = 1000; // changes to the same keys that come closer than this are one gesture
const WRITE_EVERY_MS = 120; // browsers throttle pages that rewrite the URL faster

/** @type {Readonly<Query>} Replaced at every change, so whoever holds it has a snapshot. */
export let query = {};
export let tab = "";
/** @type {Example | undefined} The one that the setting began as. */
export let example;
/** @type {Readonly<Query>} The place in a lecture: the keys `lesson`, `step` and `path`, or none. */
export let bookmark = {};
let last = { keys: "", time: 0 };
let startsGesture = false;
let timer = 0;
let written = 0;

/** An address with no setting opens the first example. Any other spells out all that it means. */
function readUrl() {
  const all = Object.fromEntries(here().searchParams);
  const { tab: asked, example: named, lesson, step, path, ...keys } = all;
  const opened = new URLSearchParams(here().hash.slice(1)).get("lesson") ?? lesson;
  bookmark = opened ? { lesson: opened, step: step ?? "1", ...(path && { path }) } : {};
  const { tabs, examples } = page();
  const isBare = !Object.keys(keys).length && !opened;
  example = examples.find(({ name }) => name === named) ?? (isBare ? examples[0] : undefined);
  const opening = isBare ? example : undefined;
  query = opening?.query ?? keys;
  tab = tabs.find((each) => each === (asked ?? opening?.tab)) ?? tabs[0];
}

function search() {
  const { mainDefaults, tabs, linkVersion } = page();
  const place = { ...(example && { example: example.name }), ...(tab !== tabs[0] && { tab }) };
  return new URLSearchParams({ ...mainDefaults, ...query, ...place, ...bookmark, ...linkVersion });
}

export const linkFromPath = () => `${here().pathname}?${search()}`;
export const link = () => here().origin + linkFromPath();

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
  clearTimeout(timer);
  timer = 0;
  written = Date.now();
  history[startsGesture ? "pushState" : "replaceState"](null, "", hrefOf(linkFromPath()));
  startsGesture = false;
}

/** Write a change of setting that is still waiting, so that the next step does not swallow it. */
function finishStep() {
  if (timer && last.time) writeUrl();
}

/**
 * One drag makes one step in the browser's history, and `step` asks for a step of its own.
 * A `reset` clears all else but the pinned scenarios and the user's words.
 * @param {Changes} changes
 */
export function set(changes, { reset = false, step = false } = {}) {
  if (step) finishStep();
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

/** @param {string} name A change of setting that follows at once shares its step in the history. */
export function openTab(name, { step = true } = {}) {
  if (name === tab || !page().tabs.includes(name)) return;
  if (step) finishStep();
  tab = name;
  startsGesture ||= step;
  last = { keys: "", time: 0 };
  timer ||= setTimeout(writeUrl);
  announce("tab");
}

/**
 * Go to a place in a lecture, and with `setting` replace all but the pinned scenarios.
 * @param {Query} place
 * @param {{ setting?: Query, step?: boolean }} how without `step`, the history gains none
 */
export function setBookmark(place, { setting, step = true }) {
  if (step) finishStep();
  bookmark = place;
  if (setting) {
    const pinned = page().pins.flatMap(keysOf);
    apply({ ...without(Object.keys(query).filter((key) => !pinned.includes(key))), ...setting });
  }
  last = { keys: "", time: 0 };
  startsGesture = step;
  writeUrl();
  announce("setting");
}

/** @param {Example} chosen It replaces all but the pinned scenarios. */
export function openExample(chosen) {
  example = chosen;
  set({ ...without(page().options), ...chosen.query }, { reset: true, step: true });
}

/** Clear the inputs that the example set and the user has not changed, for when the user brings data. */
export function leaveExample() {
  const kept = ["time_unit", "server_name"]; // the user's own numbers are in this unit, and of these servers
  const entries = Object.entries(example?.query ?? {});
  const unchanged = entries.filter(([key, text]) => !kept.includes(key) && isSame(query[key] ?? "", text));
  apply(without(unchanged.map(([key]) => key)));
  example = undefined;
}

/**
 * The same setting in the page's own keys, so that the controls can show it. It is no step in the history.
 * @param {Changes} changes
 */
export function respell(changes) {
  if (Object.entries(changes).every(([key, text]) => text === (query[key] ?? null))) return;
  apply(changes);
  writeUrl();
  announce("setting");
}

export function startSetting() {
  readUrl();
  window.addEventListener("popstate", () => {
    clearTimeout(timer);
    timer = 0;
    last = { keys: "", time: 0 };
    readUrl();
    announce("tab");
    announce("setting");
  });
}

/** @type {(key: string) => any[]} An input that is a JSON list. It is empty if it is unset or cannot be read. */
export function listAt(key) {
  try {
    const list = JSON.parse(query[key]);
    return Array.isArray(list) ? list : [];
  } catch {
    return [];
  }
}
