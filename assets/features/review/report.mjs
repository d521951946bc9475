// The report: the server writes it, and the browser draws its charts into it as SVG.
import { button, find, findAll, make } from "../../frame/dom.mjs";
import { download } from "../../frame/download.mjs";
import { picture } from "../../frame/plots.mjs";
import { link, query } from "../../frame/setting.mjs";
import { allPanels, foldOver, reveal } from "../../frame/showing.mjs";
import { ask, copy, statusLine, withStatus } from "./actions.mjs";

const POLL_MS = 400;
const SIZE = { width: 780, height: 440 };

/** @param {{ html: string, figures: import("../../frame/plots.mjs").Figure[] }} written */
async function illustrated({ html, figures }) {
  const report = new DOMParser().parseFromString(html, "text/html");
  for (const [index, image] of findAll("img[data-figure]", report).entries()) {
    image.setAttribute("src", await picture(figures[index], { format: "svg", ...SIZE }));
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

/** @type {(tools: HTMLElement, uploads: Record<string, string>) => void} */
function mount(tools, uploads) {
  const line = statusLine();
  let wait = true;
  const stopWaiting = () => {
    wait = false;
  };
  const skip = button("Skip the simulation", stopWaiting, { hidden: true });

  async function write() {
    // The report is of the setting at the click. Of these panels, it takes those that say they belong in it.
    const panels = allPanels().filter((panel) => panel.ariaBusy && !foldOver(panel)); // drawn at least once
    const question = { query, uploads, panels: panels.map(({ id }) => id), origin: location.origin };
    line.textContent = "Writing the report…";
    let reply = await ask("report", question);
    while (!reply.html) {
      line.textContent = "Simulating the recommendation…";
      skip.hidden = false;
      await new Promise((done) => setTimeout(done, POLL_MS));
      reply = await ask("report", { ...question, kept: reply.kept, wait });
    }
    download("report.html", await illustrated(reply), "text/html");
    return "The report is in your downloads.";
  }

  async function writeOnce() {
    if (start.ariaDisabled) return;
    [wait, start.ariaDisabled] = [true, "true"];
    await withStatus(line, write)();
    if (document.activeElement === skip) start.focus();
    [skip.hidden, start.ariaDisabled] = [true, null];
  }

  const start = button("Download the report", writeOnce, { className: "primary" });
  const copyLink = withStatus(line, () => copy(link(), line));
  const buttons = [
    start,
    skip,
    button("Copy the link", copyLink),
    ...findAll(".own-words").map(ownWordsButton),
  ];
  tools.append(make("div", { className: "buttons" }, ...buttons), line);
}

/** @param {Record<string, string>} uploads what the traffic panels are reading */
export function startReport(uploads) {
  for (const tools of findAll('[data-tools="report"]')) mount(tools, uploads);
}
