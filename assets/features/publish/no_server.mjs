// Takes the place of frame/server.mjs in a published file. It calculates nothing, and only looks views up.
// The address that the page would have on a live server stands after the # of the file's own.
import { find } from "../../frame/dom.mjs";
import { page } from "../../frame/page.mjs";
import { bookmark } from "../../frame/setting.mjs";
import { isSame } from "../../frame/values.mjs";
import { contents, piece } from "./contents.mjs";

/**
 * @import { Query } from "../../frame/page.mjs"
 * @import * as live from "../../frame/server.mjs"
 * @import { Exhibit } from "./contents.mjs"
 */

const NOT_HELD = {
  lead: '<p class="notice">This file has no answer for this setting. <a href="#">Go back to its start.</a></p>',
  notes: "",
  charts: [],
  unstable: {},
};
const NOTHING_TO_FOLLOW_UP = { problems: [], respelt: {}, undo: null, kept: {}, poll: false };

export const hasServer = false;
export function askAhead() {}
export const lectureWith = async () => contents.lessons;

/** @type {typeof live.hrefOf} */
export const hrefOf = (path) => `${location.href.split("#")[0]}#${path}`;

export function here() {
  const path = location.hash.slice(1);
  return new URL(
    contents.server + (Object.hasOwn(contents.pages, path.split("?")[0]) ? path : contents.opening),
  );
}

/** @returns {Exhibit | undefined} */
export const exhibitInUse = () =>
  contents.exhibits[bookmark.lesson ? `${bookmark.lesson}/${bookmark.step}` : ""];

/** @type {(query: Query, key: string) => string} */
const valueIn = (query, key) => query[key] ?? page().specs.find(({ name }) => name === key)?.default ?? "";

const allKeys = () => [...page().inputs, ...page().options];

/** @param {Exhibit} exhibit For `fitSliders`. A slider that only other steps use cannot move. */
export function tracksOf(exhibit) {
  const tracks = allKeys().map((key) => {
    const stops = exhibit.stops[key] ?? [valueIn(exhibit.query, key)];
    return [key, { low: 0, high: stops.length - 1, step: 1, log: false, stops }];
  });
  return Object.fromEntries(tracks);
}

/** @type {(exhibit: Exhibit | null | undefined, request: live.Request) => number | undefined} */
function viewIn(exhibit, { panel, query }) {
  if (!exhibit) return undefined;
  const isAt = (/** @type {string} */ key, /** @type {string} */ text) => isSame(valueIn(query, key), text);
  if (!allKeys().every((key) => key in exhibit.stops || isAt(key, valueIn(exhibit.query, key))))
    return undefined;
  const point = Object.entries(exhibit.stops).map(([key, stops]) => stops.find((text) => isAt(key, text)));
  return exhibit.views[point.join()]?.[panel];
}

/** @type {typeof live.replyTo} */
export async function replyTo(request) {
  const exhibit = exhibitInUse();
  const number = viewIn(exhibit, request) ?? viewIn(exhibit?.ghost, request);
  const [words, ranges] = exhibit ? [exhibit.words, tracksOf(exhibit)] : [page().words, {}];
  return { ...NOTHING_TO_FOLLOW_UP, ...(number === undefined ? NOT_HELD : piece(number)), words, ranges };
}

/** @type {typeof live.showWords} The users' text in this HTML was escaped when the file was made. */
export function showWords(panel, part, html) {
  find(`#${panel.split("/")[1]} > .${part}`).innerHTML = String(html);
}
