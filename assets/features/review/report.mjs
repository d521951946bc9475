// The report: the server writes it, and the browser draws its charts into it as SVG.
import { button, find, findAll, make } from "../../frame/dom.mjs";
import { download } from "../../frame/download.mjs";
import { page } from "../../frame/page.mjs";
import { picture } from "../../frame/plots.mjs";
import { link, query } from "../../frame/setting.mjs";
import { reveal } from "../../frame/showing.mjs";
import { stored } from "../../frame/storage.mjs";
import { ask, copy, statusLine, withStatus } from "./actions.mjs";

const WIDTH = 780;
const AT_FIRST = ["scenarios"];

/** @param {{ html: string, figures: import("../../frame/plots.mjs").Figure[] }} written */
async function illustrated({ html, figures }) {
  const report = new DOMParser().parseFromString(html, "text/html");
  for (const [index, image] of findAll("img[data-figure]", report).entries()) {
    const size = { width: WIDTH, height: Number(image.dataset.figure) };
    image.setAttribute("src", await picture(figures[index], { format: "svg", ...size }));
  }
  return `<!DOCTYPE html>\n${report.documentElement.outerHTML}`;
}

/** @param {HTMLElement} controls of the user's own words */
function ownWordsButton(controls) {
  const label = controls.querySelector("input.words")
    ? "Use your own names and time unit"
    : "Name the time unit";
  return button(label, () => {
    reveal(controls);
    find("input, select", controls).focus();
  });
}

/** A checkbox for each panel that a report may take, by tab. The choice is kept for the browser's tab. */
function choices() {
  const storage = stored("sessionStorage", `report.${page().model}`);
  /** @type {string[]} */
  const ticked = storage.get() ?? AT_FIRST;
  const groups = findAll('[role="tab"]').flatMap((tab) => {
    const panels = findAll(`#in-${tab.dataset.opens} [data-report]`);
    const boxes = panels.map(({ id }) => {
      const box = make("input", { type: "checkbox", value: id, checked: ticked.includes(id) });
      const title = [...find(`#${id} h2`).childNodes].map((each) => each.cloneNode(true));
      return make("label", {}, box, make("span", {}, ...title));
    });
    return boxes.length ? [make("div", {}, make("h3", {}, tab.firstChild?.textContent ?? ""), ...boxes)] : [];
  });
  const legend = make("legend", {}, "Also include, after the first page");
  const list = make("fieldset", { className: "report-choices" }, legend, make("div", {}, ...groups));
  const chosen = () =>
    [...list.querySelectorAll("input")].filter((box) => box.checked).map((box) => box.value);
  list.addEventListener("change", () => storage.set(chosen()));
  return { list, chosen };
}

/** @type {(tools: HTMLElement, uploads: Record<string, string>) => void} */
function mount(tools, uploads) {
  const line = statusLine();
  const { list, chosen } = choices();
  async function write() {
    const question = { query, uploads, panels: chosen(), origin: location.origin }; // as it is at the click
    line.textContent = "Writing the report…";
    download("report.html", await illustrated(await ask("report", question)), "text/html");
    return "The report is in your downloads.";
  }

  async function writeOnce() {
    if (start.ariaDisabled) return;
    start.ariaDisabled = "true";
    await withStatus(line, write)();
    start.ariaDisabled = null;
  }

  const start = button("Download the report", writeOnce, { className: "primary" });
  const copyLink = withStatus(line, () => copy(link(), line));
  const buttons = [start, button("Copy the link", copyLink), ...findAll(".own-words").map(ownWordsButton)];
  tools.append(list, make("div", { className: "buttons" }, ...buttons), line);
}

/** @param {Record<string, string>} uploads what the traffic panels are reading */
export function startReport(uploads) {
  for (const tools of findAll('[data-tools="report"]')) mount(tools, uploads);
}
