// The tabs, and addresses such as "#check" that name a panel in one.
import { find, findAll, targetOf } from "./dom.mjs";
import { on } from "./events.mjs";
import { page } from "./page.mjs";
import { keysOf, openTab, tab } from "./setting.mjs";
import { reveal, tabOf } from "./showing.mjs";

let aboveChart = 0;

function show() {
  find("main").dataset.open = tab;
  // A class, since :has() on the root is checked again at each of a chart's many changes.
  document.documentElement.classList.toggle("pinned-answer", tab !== "explore");
  for (const each of findAll(".in-tab")) each.hidden = each.dataset.tab !== tab;
  for (const each of findAll('[role="tab"]')) {
    const isOpen = each.dataset.opens === tab;
    Object.assign(each, { ariaSelected: String(isOpen), tabIndex: isOpen ? 0 : -1 });
  }
}

function countScenarios() {
  const count = page().pins.filter((pin) => keysOf(pin).length).length;
  for (const badge of findAll(".tabs .count")) {
    badge.textContent = count ? String(count) : "";
    badge.title = `${count} pinned ${count === 1 ? "scenario" : "scenarios"}`;
  }
}

/** @param {KeyboardEvent} event */
function move(event) {
  const { tabs } = page();
  const at = tabs.indexOf(targetOf(event).dataset.opens ?? tab);
  const to = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key];
  if (to === undefined || event.altKey) return;
  event.preventDefault();
  openTab(tabs.at(to) ?? tab);
  find(`#tab-${tab}`).focus();
}

/** The main chart takes the height that the words leave. It never grows back, or a drag would make it jump. */
function fitChart() {
  const graph = document.querySelector("body:not(.staged) .answer .graph");
  if (!graph?.checkVisibility()) return;
  aboveChart = Math.max(aboveChart, Math.ceil(graph.getBoundingClientRect().top + scrollY));
  find(".answer").style.setProperty("--above-graph", `${aboveChart + 8}px`);
}

function followAnchor() {
  const element = document.getElementById(location.hash.slice(1));
  if (!element) return;
  openTab(tabOf(element) ?? tab, { step: false });
  reveal(element);
  element.scrollIntoView();
}

export function startTabs() {
  on("tab", show, { first: true });
  on("drawn", (panel) => panel.closest(".first-screen") && fitChart());
  window.addEventListener("resize", () => {
    aboveChart = 0;
    fitChart();
  });
  on("setting", countScenarios);
  show();
  countScenarios();
  followAnchor();
  window.addEventListener("hashchange", followAnchor);
  find(".tabs").addEventListener("keydown", move);
  const handle = find(".drawer-handle");
  handle.addEventListener("click", () => {
    handle.ariaExpanded = String(handle.ariaExpanded !== "true");
  });
}
