// The editor of a profile's steps. It shows while the link has steps of its own, and writes to the link.
import { button, make } from "../../frame/dom.mjs";
import { on } from "../../frame/events.mjs";
import { listAt, query, set } from "../../frame/setting.mjs";
import { say } from "../../frame/words.mjs";

/**
 * @typedef {object} Column
 * @property {string} name
 * @property {string} title
 * @property {number | string} usual what holds in a step that leaves it out
 * @property {number} low
 * @property {number} high
 * @property {boolean} whole
 * @property {boolean} offered even if no step sets it
 * @typedef {Record<string, number | null>} Step
 */

const DURATION = { name: "duration", usual: "", low: 1e-9, high: 1e9, whole: false, offered: true };
/** @type {Column[]} */
let declared = [];
let shown = "";

/** @returns {Step[] | undefined} Steps that cannot be read are named by the page, and not edited. */
function readSteps() {
  const steps = listAt("profile");
  return steps.length && steps.every((step) => step && typeof step === "object") ? steps : undefined;
}

/** @param {Step[]} steps */
const write = (steps) => set({ profile: JSON.stringify(steps) }, { step: true });

/** @type {(steps: Step[], row: number, column: Column, error: HTMLElement) => HTMLElement} */
function box(steps, row, { name, title, usual, low, high, whole }, error) {
  const step = steps[row];
  const input = make("input", {
    type: "text",
    inputMode: "decimal",
    value: name in step ? String(step[name] ?? "none") : "",
    placeholder: String(usual),
    ariaLabel: `${title}, step ${row + 1}`,
  });
  input.addEventListener("change", () => {
    const text = input.value.trim().replace(/,(?=\d{3}\b)/g, "");
    const value = Number(text);
    const isLegal = text
      ? value >= low && value <= high && (!whole || Number.isInteger(value))
      : name !== "duration";
    const range = `${low.toLocaleString("en", { maximumFractionDigits: 9 })} to ${high.toLocaleString("en")}`;
    input.ariaInvalid = String(!isLegal);
    error.textContent = isLegal
      ? ""
      : `${title} in step ${row + 1} must be a ${whole ? "whole " : ""}number from ${range}.`;
    if (!isLegal) return;
    if (text) step[name] = value;
    else delete step[name];
    shown = JSON.stringify([JSON.stringify(steps), declared]); // so that the focus stays where it has gone
    write(steps);
  });
  return make("td", {}, input);
}

/** @param {Step[]} steps */
function editor(steps) {
  const columns = [
    { ...DURATION, title: say("Duration ({time_units})") },
    ...declared.filter(({ name, offered }) => offered || steps.some((step) => name in step)),
  ];
  const error = make("p", { className: "control-error", role: "alert" });
  const rows = steps.map((_, row) => {
    const others = () => steps.filter((_, each) => each !== row);
    const doubled = () => steps.flatMap((step, each) => (each === row ? [step, step] : [step]));
    return make(
      "tr",
      {},
      make("th", { scope: "row" }, String(row + 1)),
      ...columns.map((column) => box(steps, row, column, error)),
      make(
        "td",
        {},
        button("+", () => write(doubled()), { ariaLabel: `Add a step after step ${row + 1}` }),
        button("✕", () => write(others()), {
          ariaLabel: `Remove step ${row + 1}`,
          disabled: steps.length < 2,
        }),
      ),
    );
  });
  const titles = ["Step", ...columns.map(({ title }) => title), "Add, remove"];
  const head = make("tr", {}, ...titles.map((title) => make("th", { scope: "col" }, title)));
  const table = make("table", {}, make("thead", {}, head), make("tbody", {}, ...rows));
  const back = button("Back to the shapes", () => set({ profile: null }, { step: true }));
  const hint = make("span", { className: "aside" }, "An empty box follows the sliders.");
  return [
    make("div", { className: "table" }, table),
    error,
    make("div", { className: "buttons" }, back, hint),
  ];
}

function show() {
  const place = document.querySelector('[data-tools="steps"]');
  if (!place) return;
  const sent = document.querySelector("#over-time [data-columns]")?.getAttribute("data-columns");
  declared = sent ? JSON.parse(sent) : declared;
  const now = JSON.stringify([query.profile, declared]);
  if (now === shown) return;
  const wasOpen = place.childElementCount > 0;
  const steps = readSteps();
  shown = now;
  place.replaceChildren(...(steps ? editor(steps) : []));
  if (steps && !wasOpen && document.activeElement?.closest(".edit-steps"))
    place.querySelector("input")?.focus();
}

export function startSteps() {
  on("setting", show);
  on("drawn", show);
}
