// Plays the lessons that components/features/classroom/routes.py serves. The link holds the lesson and step.
import { button, find, make } from "../../frame/dom.mjs";
import { on } from "../../frame/events.mjs";
import { look, setLook } from "../../frame/look.mjs";
import { page } from "../../frame/page.mjs";
import { hasServer, here, hrefOf, lectureWith } from "../../frame/server.mjs";
import { bookmark, linkFromPath, query, setBookmark } from "../../frame/setting.mjs";
import { stored } from "../../frame/storage.mjs";
import { makeCard } from "./card.mjs";
import { shareWithRoom } from "./share.mjs";
import { refitStage, setPresenting, stageStep } from "./stage.mjs";
import { chooseSlider, setSweep } from "./sweep.mjs";
import { setLock } from "./tools.mjs";

/**
 * @typedef {string[]} Runs A phrase, in which every second run is a computed number.
 * @typedef {object} Step
 * @property {Runs[]} say
 * @property {Runs} do
 * @property {{ text: Runs, right: boolean }[]} choices
 * @property {import("../../frame/page.mjs").Query} query
 * @property {string} panel
 * @property {string | null} chart
 * @property {Pick<import("../../frame/look.mjs").Look, "layers" | "marks" | "plots" | "up_to">} look
 * @property {boolean} chart_only
 * @property {boolean} with_queue
 * @property {string | null} slider
 * @property {string | null} sweep
 * @property {number | null} sweep_to
 * @property {boolean} lock
 * @property {boolean} ghost
 * @typedef {object} Lesson
 * @property {string} name
 * @property {string} title
 * @property {string} page
 * @property {string} short the path of its short address
 * @property {boolean} optional
 * @property {boolean} headlines
 * @property {Step[]} steps
 */

const failure = make("p", { className: "notice", role: "alert" });
const guesses = stored("sessionStorage", "guesses"); // by lesson and step
/** @type {Lesson[]} All lessons. Only the one last requested has its steps loaded. */
let lessons = [];
/** @type {Lesson} */
let lesson;
let at = 0;
let isTurning = false;
/** @type {ReturnType<typeof makeCard>} */
let card;

export const lessonTop = () => find(".lesson-top", card.element);
export const isInLesson = () => Boolean(card?.element.isConnected);
const route = () => lessons.filter((each) => !bookmark.path || !each.optional || each.name === lesson.name);
const position = () => route().findIndex(({ name }) => name === lesson.name);
const guessAt = (/** @type {number} */ step) => guesses.get()?.[`${lesson.name}/${step}`];
const place = () => ({ ...bookmark, lesson: lesson.name, step: String(at + 1) });

/** What the room should open: a step's short address while the controls are at its setting, or else the link. */
export function sharedPath() {
  if (!isInLesson() || !card.moved.hidden) return linkFromPath();
  return `${lesson.short}${at ? `/${at + 1}` : ""}${bookmark.path ? "?path=short" : ""}`;
}

/** @param {string} name Gives nothing if the lesson's file has a fault, and rejects if the request fails. */
async function fetched(name) {
  failure.remove();
  lessons = await lectureWith(name);
  return lessons.find((each) => each.name === name && each.steps.length);
}

/** @param {() => unknown} retry */
function showFailure(retry) {
  isTurning = false;
  document.body.classList.remove("lesson-loading");
  failure.replaceChildren("The lesson could not be loaded from the server. ", button("Try again", retry));
  (document.querySelector(".lesson-foot") ?? find(".sidebar")).prepend(failure);
}

function write() {
  failure.remove();
  const [{ title, steps }, number, count] = [lesson, position() + 1, route().length];
  const hadFocus = card.element.contains(document.activeElement);
  card.progress.textContent = `Lesson ${number} of ${count} · step ${at + 1} of ${steps.length}`;
  card.title.textContent = title;
  card.tell(steps[at], steps[at - 1], guessAt(at - 1));
  card.showGuess(guessAt(at));
  card.back.disabled = number === 1 && !at;
  const onward = number < count ? "Next lesson" : "Finish";
  card.next.textContent = steps[at].choices.length ? "Show answer" : steps[at + 1] ? "Next" : onward;
  if (hadFocus && !document.activeElement?.matches("#lesson :not(:disabled)"))
    card.next.focus({ preventScroll: true });
  find(".sidebar").scrollTop = 0;
}

/** While the controls differ from the step's setting, hide the step's marks and show the page's own answer. */
function follow() {
  if (!isInLesson()) return;
  const step = lesson.steps[at];
  const [wanted, now] = [step.query, query].map((each) => ({ ...page().mainDefaults, ...each }));
  const isMoved = page().inputs.some((key) => wanted[key] !== now[key]);
  const isChecking = card.checking.ariaPressed === "true";
  const isQuiet = !lesson.headlines || Object.keys(step.look.marks).length > 0;
  const { classList } = document.body;
  const hasChanged = card.moved.hidden === isMoved;
  card.moved.hidden = !isMoved;
  classList.toggle("chart-only", step.chart_only && !isChecking);
  classList.toggle("no-headline", isQuiet && !isChecking);
  classList.toggle("off-lesson", isMoved);
  look.marks = isMoved ? {} : step.look.marks;
  if (hasChanged) refitStage();
}

/**
 * @param {object} how
 * @param {boolean} [how.sets] whether to put the controls at the step's setting
 * @param {boolean} [how.isNew] whether it is a step in the browser's history
 * @param {boolean} [how.onward] the previous step is on the screen, so there are axes to keep
 */
function show({ sets = true, isNew = true, onward = false }) {
  const step = lesson.steps[at];
  const shown = { ...step.look, ghost: step.ghost ? lesson.steps[at - 1].query : null };
  chooseSlider(step.sweep ?? step.slider, step.sweep_to);
  setLock(step.lock && onward);
  card.checking.ariaPressed = "false";
  write();
  stageStep(step);
  Object.assign(look, shown);
  setBookmark(place(), { setting: sets ? step.query : undefined, step: isNew });
  setLook({ ghost: shown.ghost }); // the change of setting has moved it
}

function toggleCheck() {
  const wanted = card.checking.ariaPressed !== "true";
  card.checking.ariaPressed = String(wanted);
  follow();
  stageStep(wanted ? { panel: "check", chart: null } : lesson.steps[at]);
}

function putAway() {
  card.element.remove();
  document.body.classList.remove("in-lesson", "chart-only", "no-headline", "off-lesson");
  chooseSlider(null, null);
  setLock(false);
  setLook({ layers: {}, marks: {}, plots: {}, up_to: {}, ghost: null });
  stageStep(null);
}

function leave() {
  if (!hasServer) return location.assign(hrefOf("/lessons")); // a published file holds only the steps
  putAway();
  setBookmark({}, {});
  find(".classroom-opener").focus();
}

/** @param {number} choice */
export function guess(choice) {
  if (!lesson.steps[at].choices[choice]) return;
  guesses.set({ ...guesses.get(), [`${lesson.name}/${at}`]: choice });
  card.showGuess(choice);
}

/** @param {number} by 1 for the next lesson, −1 for the previous. Lessons with faulty files are skipped. */
async function turnToNeighbour(by) {
  const [all, current] = [route(), position()];
  for (const { name } of by > 0 ? all.slice(current + 1) : all.slice(0, current).reverse()) {
    const found = await fetched(name);
    if (!found) continue;
    const step = by > 0 ? 0 : found.steps.length - 1;
    if (found.page !== here().pathname) {
      const keys = { ...found.steps[step].query, ...bookmark, lesson: name, step: String(step + 1) };
      return location.assign(hrefOf(`${found.page}?${new URLSearchParams(keys)}`));
    }
    [lesson, at, isTurning] = [found, step, false];
    return show({});
  }
  isTurning = false;
  if (by < 0) return;
  setPresenting(false);
  location.assign(hrefOf("/lessons"));
}

/** @param {number} by */
export function turnLesson(by) {
  if (isTurning) return;
  setSweep(false);
  if (lesson.steps[at + by]) {
    at += by;
    return show({ onward: by > 0 });
  }
  isTurning = true;
  turnToNeighbour(by).catch(() => showFailure(() => turnLesson(by)));
}

/** Show the step that the address names. If the address also holds a setting, that replaces the step's. */
async function openBookmark() {
  const { lesson: name, step } = bookmark;
  if (!name) return isInLesson() && putAway();
  document.body.classList.toggle("lesson-loading", !isInLesson());
  const found = lesson?.name === name ? lesson : await fetched(name);
  document.body.classList.remove("lesson-loading");
  if (name !== bookmark.lesson) return;
  if (!found || found.page !== here().pathname) {
    if (isInLesson()) putAway();
    setBookmark({}, { step: false });
    const notice = make("p", { className: "notice" }, `The lesson “${name}” cannot be opened. `);
    notice.append(make("a", { href: hrefOf("/lessons") }, "See the lessons"));
    return find(".sidebar").prepend(notice);
  }
  lesson = found;
  at = found.steps[Number(step) - 1] ? Number(step) - 1 : 0;
  const wasOpen = isInLesson();
  if (!wasOpen) find(".sidebar").prepend(card.element);
  document.body.classList.add("in-lesson");
  show({ sets: !query.v, isNew: false });
  if (!wasOpen) card.title.focus({ preventScroll: true });
}

export function startLesson() {
  const open = () => openBookmark().catch(() => showFailure(open));
  const share = () => shareWithRoom(sharedPath());
  card = makeCard({ turn: turnLesson, guess, restore: () => show({}), check: toggleCheck, share, leave });
  on("setting", follow, { first: true });
  window.addEventListener("popstate", open);
  // The browser's Back button may bring a page out of its cache in the middle of a turn.
  window.addEventListener("pageshow", () => {
    isTurning = false;
  });
  open();
}
