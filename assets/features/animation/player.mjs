// Plays one panel's runs on one clock, and asks the server for more of them.
import { declared, find, make } from "../../frame/dom.mjs";
import { REST_MS, remember } from "../../frame/panels.mjs";
import { hasServer } from "../../frame/server.mjs";
import { bookmark } from "../../frame/setting.mjs";
import { stored } from "../../frame/storage.mjs";
import { makeControls } from "./controls.mjs";
import { Progress } from "./progress.mjs";
import { Strip, timeText } from "./strip.mjs";

/**
 * As components/features/animation/panel.py reads and writes them.
 * @typedef {{ settings: string[], turn: number, asked: number }} Wish
 * @typedef {{ id: string, wish: Wish, choices: Record<string, string>, pace: number, skips: boolean,
 *   timeUnit: string | null, runs: import("./run.mjs").Packed[] }} Sent
 */

const COUNT_EVERY_MS = 200;
const SETTLE_MS = 600; // after a pause, jobs glide on to their places
const COMING_SECONDS = 0.9;
const ASK_AHEAD_SECONDS = 3;
const LONGEST_FRAME_SECONDS = 0.1;
/** @type {Record<string, number>} */
const SECONDS_IN = { ms: 0.001, s: 1, min: 60, h: 3600, days: 86_400 };

const stillness = matchMedia("(prefers-reduced-motion: reduce)");

/** @type {(pace: number, unit: string | null) => string} `pace` is the simulated time per second of play. */
function paceText(pace, unit) {
  const rounded = (/** @type {number} */ value) =>
    value.toLocaleString("en", { maximumSignificantDigits: 2 });
  if (!unit) return `Playing ${rounded(pace)} time units per second.`;
  const ratio = pace * SECONDS_IN[unit];
  if (ratio === 1) return "Playing in real time.";
  return `Playing ${rounded(Math.max(ratio, 1 / ratio))} times ${ratio > 1 ? "faster" : "slower"} than real time.`;
}

export class Player {
  /** @type {Strip[]} */
  strips = [];
  now = 0; // the model's time
  playing = !stillness.matches;
  /** @type {Sent | undefined} */
  #sent;
  /** @type {Sent | undefined} a new run, which waits for this one to end */
  #following;
  /** @type {Wish} */
  #wish = { settings: ["mine"], turn: 0, asked: 0 };
  #awaits = false;
  #isStale = false;
  #inSight = false;
  #frame = 0;
  #restTimer = 0;
  #times = { painted: 0, counted: 0, settled: 0 };
  #stage = make("div", { className: "queue-strips" });
  #progress = new Progress((time) => this.goTo(time));
  #controls = makeControls(this);

  /** @param {HTMLElement} tools */
  constructor(tools) {
    this.tools = tools;
    this.panel = /** @type {HTMLElement} */ (tools.closest("[data-panel]"));
    tools.append(this.#stage, this.#progress.element, this.#controls.element);
    const lead = find(".lead", this.panel);
    const changes = { childList: true, subtree: true, attributeFilter: ["data-runs"] };
    new MutationObserver(() => this.#receive(lead)).observe(lead, changes);
    new ResizeObserver(() => this.refit()).observe(this.#stage);
    new IntersectionObserver((entries) => {
      this.#inSight = Boolean(entries.at(-1)?.isIntersecting);
      this.#wake();
    }).observe(this.#stage);
    stillness.addEventListener("change", () => this.toggle(!stillness.matches));
    this.toggle(this.playing);
    if (hasServer && this.#choice().get()) this.choose(this.#choice().get());
  }

  /** Play or pause. After the end of a run, playing asks for a new one. */
  toggle(playing = !this.playing || this.#isOver()) {
    this.playing = playing;
    if (playing && this.#isOver()) this.#askAfresh(this.#wish.turn + 1);
    if (playing) this.#controls.narration.textContent = "";
    this.refreshPlayback();
  }

  /** Play the next event, and describe it in words. */
  step() {
    this.toggle(false);
    const time = this.#nextTime();
    if (time > this.#endTime()) this.#atEnd();
    else {
      this.now = time;
      const sentences = this.strips.map(({ run, picture }) => {
        picture.forgetLeavers();
        const name = this.strips.length > 1 ? `${run.scene.name.split(":")[0]}: ` : "";
        return run.nextTime <= time ? name + picture.step() : "";
      });
      this.#controls.narration.textContent = sentences.join(" ").trim();
    }
    this.#count();
  }

  /** @param {string[]} settings One or two of "mine", "recommended", "pin1", ..., from the top down. */
  choose(settings) {
    this.#wish.settings = settings;
    this.#choice().set(settings);
    this.#askAfresh();
  }

  refreshPlayback() {
    this.#count();
    this.#wake();
  }

  /** Freeze while the sliders move, to keep them responsive, and ask for a new run once they stop. */
  outdate() {
    this.#setStale(true);
    this.#wish.asked += 1;
    clearTimeout(this.#restTimer);
    this.#restTimer = setTimeout(() => this.#askAfresh(), REST_MS);
  }

  refit() {
    for (const { picture } of this.strips) picture.fit();
    this.#paint(Number.POSITIVE_INFINITY, 0);
  }

  /** @param {number} time */
  playTo(time) {
    this.now = Math.min(time, this.#endTime());
    for (const { run, picture } of this.strips) while (run.nextTime <= this.now) picture.step();
  }

  /** @param {number} time Jump to this earlier or later time, without animating. */
  goTo(time) {
    if (time < this.now) for (const strip of this.strips) strip.rewind();
    this.playTo(time);
    for (const { picture } of this.strips) picture.forgetLeavers();
    this.refit();
    this.refreshPlayback();
  }

  #pace = () => (this.#sent?.pace ?? 1) * Number(this.#controls.speed.value);
  #nextTime = () => Math.min(...this.strips.map(({ run }) => run.nextTime));
  #endTime = () => Math.min(...this.strips.map(({ run }) => run.endTime));
  #hasEnd = () => Boolean(this.#sent?.runs[0].steps.length); // a profile ends, and steady traffic does not
  #isOver = () => this.#hasEnd() && this.now >= this.#endTime();
  #choice = () => stored("sessionStorage", `compare.${[location.pathname, this.panel.id, bookmark.lesson]}`);

  /** @param {boolean} isStale */
  #setStale(isStale) {
    this.#isStale = isStale;
    this.tools.classList.toggle("stale", isStale);
  }

  #askAfresh(turn = 0) {
    this.#setStale(true);
    this.#following = undefined;
    this.#ask(turn);
  }

  /** @param {number} turn */
  #ask(turn) {
    if (!hasServer) return this.#playRecording(turn);
    this.#awaits = true;
    Object.assign(this.#wish, { turn, asked: this.#wish.asked + 1 });
    remember({ [this.panel.id]: JSON.stringify(this.#wish) });
  }

  /** @param {number} turn A published file has one run, which starts again where a new one is wanted. */
  #playRecording(turn) {
    if (turn && this.#isStale && this.#sent) this.#begin(this.#sent);
    else if (turn) this.#following = this.#sent;
    this.#setStale(false);
    this.refreshPlayback();
  }

  /** @param {HTMLElement} lead */
  #receive(lead) {
    const carrier = lead.querySelector("[data-runs]");
    // If the next part of a run comes from a background job, what is there plays on meanwhile.
    const playsOn = !carrier && this.#sent && !this.#isStale && lead.querySelector(".deferred progress");
    this.tools.classList.toggle("plays-on", Boolean(playsOn));
    if (playsOn) return;
    this.tools.hidden = !carrier;
    if (!carrier) {
      this.#sent = undefined;
      return;
    }
    /** @type {Sent} */
    const sent = declared(/** @type {HTMLElement} */ (carrier), "runs");
    if (hasServer && sent.wish.asked < this.#wish.asked) return;
    this.#wish = sent.wish;
    this.#awaits = false;
    this.#controls.offer(sent.choices, sent.wish.settings);
    if (sent.id === this.#sent?.id) {
      this.#sent = { ...sent, pace: this.#sent.pace };
      for (const [index, strip] of this.strips.entries()) strip.carryOn(sent.runs[index]);
    } else if (this.#sent && !this.#isStale && sent.wish.turn) this.#following = sent;
    else this.#begin(sent);
    this.#setStale(false);
    this.#count();
    this.#paint(0, 0);
    this.#wake();
  }

  /** @param {Sent} sent */
  #begin(sent) {
    this.#sent = sent;
    this.#following = undefined;
    this.now = 0;
    this.#controls.narration.textContent = "";
    this.#stage.replaceChildren();
    this.strips = sent.runs.map((scene) => new Strip(this.#stage, scene));
    this.#progress.show(sent.runs[0].steps);
    this.refit();
  }

  #atEnd() {
    if (this.#hasEnd()) this.now = this.#endTime();
    else if (this.#following) this.#begin(this.#following);
    else this.#askForMore();
  }

  #askForMore() {
    if (this.#hasEnd() || this.#awaits || this.#following || this.#isStale) return;
    this.#ask(this.#wish.turn + 1);
  }

  #wake() {
    this.#times.settled = performance.now() + SETTLE_MS;
    if (this.#frame) return;
    this.#times.painted = performance.now();
    this.#frame = requestAnimationFrame(this.#onFrame);
  }

  /** @param {number} time */
  #onFrame = (time) => {
    this.#frame = 0;
    if (!this.#sent || !this.#inSight || this.#isStale) return;
    const seconds = Math.min(Math.max(time - this.#times.painted, 0) / 1000, LONGEST_FRAME_SECONDS);
    this.#times.painted = time;
    if (this.playing) this.#advance(seconds);
    const isLast = this.#isOver() || (!this.playing && (stillness.matches || time > this.#times.settled));
    const hurry = Math.max(Number(this.#controls.speed.value), 1) ** 0.5;
    this.#paint(isLast ? Number.POSITIVE_INFINITY : seconds * hurry, this.playing ? seconds * hurry : 0);
    if (isLast || time > this.#times.counted + COUNT_EVERY_MS) this.#count();
    if (!isLast) this.#frame = requestAnimationFrame(this.#onFrame);
  };

  /** @param {number} seconds */
  #advance(seconds) {
    const pace = this.#pace();
    const isIdle = this.#sent?.skips && this.strips.every(({ run }) => !run.present.size);
    const from = isIdle ? Math.max(this.now, this.#nextTime() - COMING_SECONDS * pace) : this.now;
    this.playTo(from + seconds * pace);
    if (this.now >= this.#endTime()) this.#atEnd();
    else if (this.now + ASK_AHEAD_SECONDS * pace > this.#endTime()) this.#askForMore();
  }

  /** @type {(moved: number, aged: number) => void} */
  #paint(moved, aged) {
    const horizon = (COMING_SECONDS * this.#pace()) / Math.max(Number(this.#controls.speed.value), 1) ** 0.5;
    for (const { picture } of this.strips) picture.paint(this.now, horizon, { moved, aged });
    this.#progress.mark(this.now);
  }

  #count() {
    const unit = this.#sent?.timeUnit ?? null;
    this.#times.counted = performance.now();
    for (const strip of this.strips) strip.count(unit);
    this.#progress.element.ariaValueNow = String(this.now);
    this.#controls.play.textContent = this.#isOver() ? "New run" : this.playing ? "Pause" : "Play";
    const state = this.#isOver() ? "The run has ended." : paceText(this.#pace(), unit);
    this.#controls.clock.textContent = `Simulated time: ${timeText(this.now, unit)}. ${state}`;
  }
}
