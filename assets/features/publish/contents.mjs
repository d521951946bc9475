// What a published file holds, as components/features/publish/ packs it.
import { find } from "../../frame/dom.mjs";

/**
 * @import { Query } from "../../frame/page.mjs"
 * @typedef {object} Exhibit One setting, with its views at every point of its sliders' grid.
 * @property {Query} query
 * @property {Record<string, string[]>} stops by slider, the values that it can take
 * @property {Record<string, Record<string, number>>} views by the sliders' values and then by panel, a piece
 * @property {Record<string, string>} words
 * @property {string} about HTML that lists the other inputs
 * @property {Exhibit} [ghost] the previous step's setting, where a lesson keeps its curves
 * @typedef {object} Contents
 * @property {string} server the origin of the live site
 * @property {string} opening an address on it, from its path on
 * @property {Record<string, string>} pages the HTML of each, by its path
 * @property {Record<string, Exhibit>} exhibits by "LESSON/STEP"; a page's only one is under ""
 * @property {any[]} lessons
 */

/** @type {string[]} */
let pieces = [];
/** @type {Contents} */
export let contents;

/** @param {string} selector An element whose text is gzip in base 64. */
export async function unpacked(selector) {
  const packed = await fetch(`data:application/gzip;base64,${find(selector).textContent}`);
  return new Response(packed.body?.pipeThrough(new DecompressionStream("gzip"))).text();
}

/** @type {(number: number) => string} A piece names another by its number between two tabs. */
const spelledOut = (number) => pieces[number].replace(/\t(\d+)\t/g, (_, inner) => spelledOut(Number(inner)));

/** @type {(number: number) => any} A fresh copy, which the caller may change. */
export const piece = (number) => JSON.parse(spelledOut(number));

export async function unpackContents() {
  pieces = (await unpacked("#contents")).trimEnd().split("\n");
  contents = piece(pieces.length - 1);
}
