// The chosen slider, moved by a key or swept from where it stands to its end.
import { holdAxes } from "../../frame/axes.mjs";
import { findAll, isSlider } from "../../frame/dom.mjs";
import { announce } from "../../frame/events.mjs";
import { allPanels, isInSight } from "../../frame/showing.mjs";

let chosenName = "";
let timer = 0;

export const isSweeping = () => Boolean(timer);

/** One for each input, but for those that the page hides because they do not apply. */
export function sliders() {
  const all = findAll(".control")
    .filter((control) => getComputedStyle(control).display !== "none")
    .flatMap((control) => findAll("input", control).filter(isSlider));
  return all.filter((each, index) => all.findIndex(({ name }) => name === each.name) === index);
}

export const chosenSlider = () => sliders().find(({ name }) => name === chosenName) ?? sliders()[0];

/** @param {string | null} name null keeps the choice; a sweep ends either way */
export function chooseSlider(name) {
  setSweep(false);
  chosenName = name ?? chosenName;
  announce("tools");
}

/** @param {number} notches */
export function nudge(notches, slider = chosenSlider()) {
  slider.stepUp(notches);
  slider.dispatchEvent(new Event("input", { bubbles: true }));
}

/** @param {boolean} on Each step waits for its chart, so none is skipped. */
export function setSweep(on) {
  if (on === isSweeping()) return;
  clearInterval(timer);
  timer = 0;
  holdAxes("sweep", on);
  if (on) {
    const slider = chosenSlider();
    const [min, max, step] = [slider.min, slider.max, slider.step].map(Number);
    const [steps, pause] = matchMedia("(prefers-reduced-motion: reduce)").matches ? [6, 1200] : [50, 160];
    const notches = Math.round((max - min) / step);
    const atEnd = () => slider.valueAsNumber + step / 2 > Math.min(max, Number(slider.max)); // its range may shrink
    const busy = () => allPanels().some((panel) => panel.ariaBusy === "true" && isInSight(panel));
    const advance = () => (atEnd() ? setSweep(false) : nudge(Math.ceil(notches / steps), slider));
    timer = setInterval(() => busy() || advance(), Math.max(pause, 4000 / notches));
    if (atEnd()) nudge(-notches, slider);
  }
  announce("tools");
}

export const toggleSweep = () => setSweep(!isSweeping());

export function startSweep() {
  // The slider last moved by hand is the one to sweep.
  document.addEventListener("input", ({ target, isTrusted }) => {
    if (isTrusted && isSlider(target)) chooseSlider(target.name);
  });
  window.addEventListener("popstate", () => setSweep(false));
}
