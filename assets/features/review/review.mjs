import { declared, find, findAll } from "../../frame/dom.mjs";
import { on } from "../../frame/events.mjs";
import { query } from "../../frame/setting.mjs";
import { startExports } from "./exports.mjs";
import { startKeeping } from "./kept.mjs";
import { startPins } from "./pins.mjs";
import { startReport } from "./report.mjs";

/** @param {HTMLElement} tools of the panel whose heading quotes the box */
function followWrongBy(tools) {
  const { heading, low, high, usual } = declared(tools, "wrongBy");
  const show = () => {
    const given = Number(query.wrong_by);
    const percent = low <= given && given <= high ? given : usual;
    find("h2", tools.closest(".panel") ?? tools).textContent = heading.replace("{}", percent);
  };
  show();
  on("setting", show);
}

/** @param {Record<string, string>} uploads what the traffic panels are reading */
export function startReview(uploads) {
  startKeeping();
  startExports(uploads);
  startPins();
  startReport(uploads);
  findAll("[data-wrong-by]").forEach(followWrongBy);
}
