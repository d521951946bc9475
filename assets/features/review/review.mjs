import { startExports } from "./exports.mjs";
import { startKeeping } from "./kept.mjs";
import { startPins } from "./pins.mjs";
import { startReport } from "./report.mjs";

/** @param {Record<string, string>} uploads what the traffic panels are reading */
export function startReview(uploads) {
  startKeeping();
  startExports(uploads);
  startPins();
  startReport(uploads);
}
