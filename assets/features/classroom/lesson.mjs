// Plays the lessons that components/features/classroom/routes.py serves. "#lesson=NAME" starts one.
import { button, find, findAll, make } from "../../frame/dom.mjs";
import { on } from "../../frame/events.mjs";
import { setLook } from "../../frame/look.mjs";
import { page } from "../../frame/page.mjs";
import { query, set } from "../../frame/setting.mjs";
import { stored } from "../../frame/storage.mjs";
import { setPresenting, stageStep, togglePresenting } from "./stage.mjs";
import { chooseSlider, setSweep, toggleSweep } from "./sweep.mjs";
import { setLock } from "./tools.mjs";

/**
 * @typedef {string[]} Runs A phrase, in which every second run is a computed number.
 * @typedef {object} Step
 * @property {Runs[]} say
 * @property {{ text: Runs, right: boolean }[]} choices
 * @property {import("../../frame/page.mjs").Query} query
 * @property {string} panel
 * @property {string} chart
 * @property {boolean} chart_only
 * @property {string | null} sweep
 * @property {number | null} layers
 * @property {boolean} lock
 * @property {boolean} ghost
 * @typedef {{ name: string, title: string, page: string, steps: Step[] }} Lesson
 * @typedef {{ name: string, page: string, step: number, guesses: Record<number, number> }} Place
 */

const storage = stored("sessionStorage", "lesson"); // a reload, or a change of page, keeps the place
/** @type {Lesson[]} */
let lessons = [];
/** @type {Place} */
let place;
/** @type {ReturnType<typeof makeCard>} */
let card;

export const isInLesson = () => Boolean(card?.element.isConnected);
const position = () => lessons.findIndex(({ name }) => name === place.name);
const current = () => lessons[position()];
const currentStep = () => current().steps[place.step];

/** @param {Runs} runs */
const phrase = (runs) => runs.map((run, index) => (index % 2 ? make("strong", {}, run) : run));

function makeCard() {
  const progress = make("span");
  const title = make("h2", { tabIndex: -1 });
  const body = make("div", { ariaLive: "polite" });
  const moved = make(
    "p",
    { className: "aside" },
    "The controls have moved; these numbers are for the lesson’s setting. ",
  );
  moved.append(button("Put them back", () => show()));
  const back = button("Back", () => turnLesson(-1));
  const next = button("", () => turnLesson(1), { className: "primary" });
  const top = make("div", { className: "lesson-top" }, progress);
  top.append(button("Present", togglePresenting), button("Leave", close));
  const element = make("section", { id: "lesson", ariaLabel: "Lesson" });
  element.append(top, title, body, moved, make("div", { className: "buttons" }, back, next));
  return { element, progress, title, body, moved, back, next };
}

/** @param {Step} step */
function choices(step) {
  const buttons = step.choices.map(({ text }, index) => {
    const key = make("kbd", {}, String(index + 1));
    return make("button", { onclick: () => guess(index) }, key, make("span", {}, ...phrase(text)));
  });
  return make("div", { className: "choices", role: "group", ariaLabel: "Your guess" }, ...buttons);
}

/** @type {(asked: Step, choice: number) => HTMLElement} */
function verdict(asked, choice) {
  const [right] = asked.choices.filter((each) => each.right);
  const guessed = asked.choices[choice];
  const opening = !guessed ? "The answer: " : guessed.right ? "Right: " : "Not quite. The answer: ";
  const className = guessed && !guessed.right ? "verdict" : "verdict agrees";
  return make("p", { className }, make("b", {}, opening), ...phrase(right.text));
}

function showGuess() {
  for (const [index, choice] of findAll(".choices button", card.body).entries()) {
    choice.ariaPressed = String(index === place.guesses[place.step]);
  }
  storage.set(place);
}

function write() {
  const [{ title, steps }, step, number] = [current(), currentStep(), position() + 1];
  const before = steps[place.step - 1];
  const hadFocus = card.element.contains(document.activeElement);
  card.progress.textContent = `Lesson ${number} of ${lessons.length} · step ${place.step + 1} of ${steps.length}`;
  card.title.textContent = title;
  card.body.replaceChildren(
    before?.choices.length ? verdict(before, place.guesses[place.step - 1]) : "",
    ...step.say.map((runs) => make("p", {}, ...phrase(runs))),
    step.choices.length ? choices(step) : "",
    step.sweep ? button("Play or pause the sweep", toggleSweep) : "",
  );
  card.back.disabled = number === 1 && !before;
  const onward = number < lessons.length ? "Next lesson" : "Finish";
  card.next.textContent = step.choices.length ? "Reveal" : step === steps.at(-1) ? onward : "Next";
  if (hadFocus && !document.activeElement?.matches("#lesson :not(:disabled)"))
    card.next.focus({ preventScroll: true });
  find(".sidebar").scrollTop = 0;
  showGuess();
}

/** @param {boolean} onward the previous step is on the screen, so there are axes to keep */
function show(onward = false) {
  const step = currentStep();
  chooseSlider(step.sweep);
  setLock(step.lock && onward);
  write();
  document.body.classList.toggle("chart-only", step.chart_only);
  stageStep(step);
  set(step.query, { reset: true });
  setLook({
    layers: step.layers === null ? {} : { [step.chart]: step.layers },
    ghost: step.ghost ? current().steps[place.step - 1].query : null,
  });
}

/** @type {(lesson: Lesson, step: number) => void} */
function begin({ name, page: path, steps }, step) {
  place = { name, page: path, step, guesses: {} };
  if (path === location.pathname) return show();
  storage.set(place);
  location.assign(`${path}?${new URLSearchParams(steps[step].query)}`);
}

function close() {
  storage.set(null);
  card.element.remove();
  document.body.classList.remove("chart-only");
  setSweep(false);
  setLock(false);
  setLook({ layers: {}, ghost: null });
  stageStep(null);
  find(".classroom-opener").focus();
}

/** @param {number} choice */
export function guess(choice) {
  if (!currentStep().choices[choice]) return;
  place.guesses[place.step] = choice;
  showGuess();
}

/** @param {number} by */
export function turnLesson(by) {
  if (place.page !== location.pathname) return; // already on the way to another page
  const neighbour = lessons[position() + by];
  if (current().steps[place.step + by]) {
    place.step += by;
    show(by > 0);
  } else if (neighbour) begin(neighbour, by > 0 ? 0 : neighbour.steps.length - 1);
  else if (by > 0) {
    setPresenting(false);
    close();
    location.assign("/lessons");
  }
}

function showWhetherMoved() {
  if (!isInLesson()) return;
  const [wanted, now] = [currentStep().query, query].map((each) => ({ ...page().mainDefaults, ...each }));
  card.moved.hidden = page().inputs.every((key) => wanted[key] === now[key]);
}

export async function startLesson() {
  const asked = new URLSearchParams(location.hash.slice(1)).get("lesson");
  place = asked ? { name: asked, page: location.pathname, step: 0, guesses: {} } : storage.get();
  // Coming back by the navigation bar, with no setting, is leaving the lesson.
  if (!asked && (place?.page !== location.pathname || !location.search)) return storage.set(null);
  document.body.classList.add("lesson-loading");
  lessons = await fetch("/lessons/lecture.json")
    .then(async (reply) => (await reply.json()).lessons)
    .catch(() => []);
  document.body.classList.remove("lesson-loading");
  if (!current()?.steps[place.step]) {
    storage.set(null);
    const notice = make("p", { className: "notice" }, `The lesson “${place.name}” cannot be opened. `);
    notice.append(make("a", { href: "/lessons" }, "See the lessons"));
    return find(".sidebar").prepend(notice);
  }
  card = makeCard();
  find(".sidebar").prepend(card.element);
  on("setting", showWhetherMoved);
  // A page that the browser's Back button brings out of its cache still has the next page's place.
  window.addEventListener("pageshow", (event) => event.persisted && isInLesson() && location.reload());
  if (asked) begin(current(), 0);
  else show();
  card.title.focus({ preventScroll: true });
}
