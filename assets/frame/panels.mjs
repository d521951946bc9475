// Decides when each panel is drawn. A panel has at most one request under way, and asks again only if what
// it reads has changed since: a fast drag builds no backlog and ends on its last value.
import { heldAxesIn, withHeldAxes } from "./axes.mjs";
import { fitSliders } from "./controls.mjs";
import { declared, find } from "./dom.mjs";
import { announce, on } from "./events.mjs";
import { look, withLook } from "./look.mjs";
import { page } from "./page.mjs";
import { drawCharts, plotlyLoaded } from "./plots.mjs";
import { askAhead, replyTo, showWords } from "./server.mjs";
import { query, respell, tab, without } from "./setting.mjs";
import { allPanels, isShowing, onShowing, SLIVER } from "./showing.mjs";
import { stored } from "./storage.mjs";
import { nextStep } from "./widgets.mjs";
import { useWords } from "./words.mjs";

/**
 * @typedef {object} Panel
 * @property {HTMLElement} element
 * @property {string} key by which the server knows it
 * @property {Record<string, string>} words its lead and its notes as they stand, in JSON
 * @property {string[] | null} reads
 * @property {string[]} keeps
 * @property {number[]} timers
 * @property {string} asked the last question
 * @property {object} [sent] the whole setting that went with it
 * @property {string} [shows] what it read for the view that is on the page
 * @property {number} [waitingFor] the serial of the request under way
 * @property {string} [action] a button that was pressed
 * @property {boolean} [due] ask again even if nothing has changed
 * @property {number} [polls] how often in a row it has been told to ask again
 * @property {boolean} [inSight]
 * @typedef {object} Reply As components/frame/drawing.py writes it.
 * @property {unknown} lead Dash components, as are the notes
 * @property {unknown} notes
 * @property {import("./plots.mjs").Chart[] | null} charts null leaves them as they are
 * @property {string[]} problems
 * @property {import("./setting.mjs").Changes} respelt
 * @property {string | null} undo why the setting is refused, where the last change should be undone
 * @property {Record<string, string>} words
 * @property {Record<string, string>} kept
 * @property {boolean} poll
 * @property {Record<string, number[]>} unstable
 * @property {Record<string, import("./widgets.mjs").Slider>} ranges
 */

export const REST_MS = 600; // panels out of sight, and the moving queue, wait for the controls to rest
const POLL_MS = { first: 300, longest: 1000 }; // a job’s lease is twice the longest
const LATE_MS = 800;
const GIVE_UP_MS = 15000;

/** @type {Panel[]} */
const panels = [];
/** @type {Record<string, string>} */
const kept = {};
let serial = 0;
let restTimer = 0;
/** @type {typeof query | undefined} The last setting that the server took whole. */
let accepted;
/** @type {{ setting: typeof query, why: string } | undefined} Its message stays until the setting changes again. */
let undone;

/** @type {(object: Record<string, string>, keys: string[]) => Record<string, string>} */
const pick = (object, keys) =>
  Object.fromEntries(keys.filter((key) => key in object).map((key) => [key, object[key]]));

/** @param {Panel} panel An entry that is empty is as good as none. */
const keptFor = (panel) => panel.keeps.map((key) => kept[key] ?? "");

/** What panels asked to keep outlives a reload, so a run and its verdict do. */
const keptByPanels = () => stored("sessionStorage", `kept.${page().model}`);

/** @param {Panel} panel */
const readBy = (panel) => (panel.reads ? pick(query, panel.reads) : query);

/** @param {Element} element */
const panelAt = (element) => panels.find((panel) => panel.element === element);

/** @param {Element} element Whether a panel's view is of the setting as it is now. */
export function isCurrent(element) {
  const panel = panelAt(element);
  return !panel || panel.shows === JSON.stringify(readBy(panel));
}

/** @type {(element: Element, action: string) => void} Draw a panel again, with `Setting.action` set. */
export function act(element, action) {
  const panel = panelAt(element);
  if (panel) refresh(Object.assign(panel, { action }));
}

/** @param {Panel} panel It may have been waiting its turn, and no longer needs one. */
function markIdle({ waitingFor, element }) {
  if (!waitingFor && element.ariaBusy === "true") element.ariaBusy = "false";
}

/** @param {Panel} panel What the server must know about how it is shown. */
function framing({ element }) {
  const brief = element.dataset.tab !== undefined && element.dataset.tab !== tab;
  return { held_axes: heldAxesIn(element), brief };
}

/** @type {(panel: Panel, setting: typeof query) => [request: import("./server.mjs").Request, question: string]} */
function requestFor(panel, setting) {
  const shown = { panel: panel.key, query: setting, ...framing(panel) };
  return [structuredClone({ ...shown, kept, action: panel.action }), JSON.stringify([shown, keptFor(panel)])];
}

/** @type {(panel: Panel, request: import("./server.mjs").Request, question?: string) => Promise<Reply>} */
async function replyWithLook(panel, request, question) {
  const wanted = structuredClone(look);
  const reply = await replyTo(request, question);
  const ghost = reply.charts?.length && wanted.ghost && { panel: panel.key, query: wanted.ghost };
  const before = ghost ? (await replyTo(ghost, JSON.stringify(ghost))).charts : null;
  for (const chart of reply.charts ?? []) {
    const previous = before?.find(({ name }) => name === chart.name)?.figure;
    chart.figure = withHeldAxes(chart.name, withLook(chart, wanted, previous));
  }
  return reply;
}

/** @param {Panel} panel */
function refresh(panel) {
  if (!isShowing(panel.element)) return markIdle(panel);
  const asked = JSON.stringify([readBy(panel), keptFor(panel), [look, framing(panel)]]);
  if (asked === panel.asked && !panel.action && !panel.due) return markIdle(panel);
  panel.element.ariaBusy = "true";
  if (panel.waitingFor || (!panel.inSight && restTimer && !panel.action)) return;
  const [request, question] = requestFor(panel, query);
  const mayBeKept = panel.element.matches(".answer") && !panel.action && !panel.due;
  const own = ++serial;
  Object.assign(panel, { asked, sent: query, waitingFor: own, action: undefined, due: false });
  panel.timers.push(
    setTimeout(() => panel.element.classList.add("late"), LATE_MS),
    setTimeout(retry, GIVE_UP_MS, panel),
  );
  replyWithLook(panel, request, mayBeKept ? question : undefined).then(
    (reply) => panel.waitingFor === own && answered(panel, reply),
    () => panel.timers.push(setTimeout(() => panel.waitingFor === own && retry(panel), POLL_MS.longest)),
  );
}

/** Once the answer is up to date, ask for the setting that the slider in hand will reach next. */
function lookAhead() {
  const [answer] = panels;
  const next = nextStep();
  if (next && !answer.waitingFor && !answer.polls) askAhead(...requestFor(answer, { ...query, ...next }));
}

const refreshAll = () => panels.forEach(refresh);

/** Ask for every view again, even if nothing that its panel reads has changed. */
export function outdateAll() {
  for (const panel of panels) refresh(Object.assign(panel, { due: true }));
}

/** @param {Record<string, string>} entries What the server should see beside the URL, such as an upload's id. */
export function remember(entries) {
  Object.assign(kept, entries);
  refreshAll();
}

/** @param {Panel} panel The longer a job has taken, the less often it is asked after. */
function poll(panel) {
  const wait = Math.min(Math.max(POLL_MS.first, 50 * (panel.polls ?? 0)), POLL_MS.longest);
  panel.timers.push(setTimeout(() => refresh(Object.assign(panel, { due: true })), wait));
}

/** @param {Panel} panel */
function retry(panel) {
  showProblems(["The server is not answering, so the faded numbers are out of date. Trying again…"]);
  refresh(Object.assign(panel, { waitingFor: undefined, due: true }));
}

/** @param {string[]} problems */
function showProblems(problems) {
  const banner = find("#problems");
  if (banner.textContent !== problems.join(" ")) banner.textContent = problems.join(" ");
}

/** @type {(setting: typeof query, why: string) => void} Or the page would answer for a value that it does not show. */
function undo(setting, why) {
  respell({ ...without(Object.keys(query)), ...setting });
  undone = { setting: query, why: `${why} Your change was undone.` };
}

/** @type {(panel: Panel, reply: Reply) => void} Dash redraws only the words that have changed. */
function show(panel, reply) {
  for (const part of /** @type {const} */ (["lead", "notes"])) {
    const before = panel.words[part];
    panel.words[part] = JSON.stringify(reply[part]);
    if (before !== panel.words[part]) showWords(panel.key, part, reply[part]);
  }
  if (reply.charts) drawCharts(find(":scope > .charts", panel.element), reply.charts);
}

/** @type {(panel: Panel, reply: Reply) => void} */
function answered(panel, reply) {
  panel.timers.splice(0).forEach(clearTimeout);
  panel.waitingFor = undefined;
  panel.element.classList.remove("late");
  panel.element.ariaBusy = "false";
  Object.assign(kept, reply.kept);
  if (Object.keys(reply.kept).length) keptByPanels().set({ ...keptByPanels().get(), ...reply.kept });
  // A panel has already drawn what it asked to have remembered.
  const [read, remembered, shown] = JSON.parse(panel.asked);
  const now = panel.keeps.map((key, place) => reply.kept[key] ?? remembered[place]);
  panel.asked = JSON.stringify([read, now, shown]);
  panel.polls = reply.poll ? (panel.polls ?? 0) + 1 : 0;
  if (reply.poll) poll(panel);
  if (panel.element.matches(".answer")) fitSliders(reply.ranges, reply.unstable);
  if (panel.sent === query && reply.undo && accepted) undo(accepted, reply.undo);
  else if (panel.sent === query) respell(reply.respelt);
  if (panel.sent === query && !reply.problems.length) accepted = query;
  showProblems(undone?.setting === query ? [undone.why] : reply.problems);
  useWords(reply.words);
  refresh(panel); // in a drag, the server works on the next view while this one is drawn
  show(panel, reply);
  setTimeout(() => {
    panel.shows = JSON.stringify(read);
    document.body.dataset.marks = document.querySelector("#answer .on-file")?.className ?? ""; // for the styles
    announce("drawn", panel.element);
    refreshAll();
    lookAhead();
  });
}

export function startPanels() {
  plotlyLoaded();
  Object.assign(kept, keptByPanels().get());
  for (const element of allPanels()) {
    /** @type {Panel} */
    const panel = { element, timers: [], asked: "", words: {}, ...declared(element, "panel") };
    panels.push(panel);
    new IntersectionObserver(
      (entries) => refresh(Object.assign(panel, { inSight: entries.at(-1)?.isIntersecting })),
      { rootMargin: `-${SLIVER}px 0px` },
    ).observe(element);
  }
  document.addEventListener("focusin", lookAhead);
  onShowing(refreshAll);
  on("tab", refreshAll);
  on("look", refreshAll);
  on("setting", () => {
    clearTimeout(restTimer);
    restTimer = setTimeout(() => {
      restTimer = 0;
      refreshAll();
    }, REST_MS);
    refreshAll();
  });
}
