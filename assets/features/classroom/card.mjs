// The card that shows a lesson's step: its words, its choices and its slider.
import { controlsFor, mount } from "../../frame/controls.mjs";
import { button, find, findAll, make } from "../../frame/dom.mjs";
import { togglePresenting } from "./stage.mjs";
import { toggleSweep } from "./sweep.mjs";

/** @import { Runs, Step } from "./lesson.mjs" */

/** @param {Runs} runs */
const phrase = (runs) => runs.map((run, index) => (index % 2 ? make("strong", {}, run) : run));

/** @type {(asked: Step, choice: number) => HTMLElement} */
function verdict(asked, choice) {
  const [right] = asked.choices.filter((each) => each.right);
  const guessed = asked.choices[choice];
  const opening = !guessed ? "The answer: " : guessed.right ? "Right: " : "Not quite. The answer: ";
  const className = guessed && !guessed.right ? "verdict" : "verdict agrees";
  return make("p", { className }, make("b", {}, opening), ...phrase(right.text));
}

/**
 * @param {{ turn: (by: number) => unknown, guess: (choice: number) => void } &
 *   Record<"restore" | "check" | "share" | "leave", () => unknown>} actions
 */
export function makeCard({ turn, guess, restore, check, share, leave }) {
  const progress = make("span");
  const title = make("h2", { tabIndex: -1 });
  const body = make("div", { ariaLive: "polite" });
  const moved = make("p", { className: "aside" }, "You have changed the setting. ");
  moved.append(button("Undo changes", restore));
  const slider = make("div", { className: "lesson-slider" });
  const back = button("Back", () => turn(-1));
  const play = button("Sweep", toggleSweep, { title: "Move the slider through its range, or pause" });
  const checking = button("Check", check, {
    className: "needs-server",
    title: "Check these numbers with a simulation. Press again to return to the step.",
  });
  const more = button("Controls", showControls, {
    className: "all-controls needs-server",
    ariaExpanded: "false",
  });
  const next = button("", () => turn(1), { className: "primary" });
  const top = make("div", { className: "lesson-top" }, progress);
  top.append(
    button("Present", togglePresenting, { className: "present" }),
    button("Share", share, {
      className: "needs-server",
      title: "Show an address and a QR code for the class",
    }),
    button("Leave", leave),
  );
  const buttons = make("div", { className: "buttons" }, back, play, checking, more, next);
  const element = make("section", { id: "lesson", ariaLabel: "Lesson" });
  element.append(top, title, body, make("div", { className: "lesson-foot" }, moved, slider, buttons));

  function showControls() {
    more.ariaExpanded = String(more.ariaExpanded !== "true");
    find(".main-controls .control").scrollIntoView({ block: "nearest" });
  }

  /** @param {Step} step */
  function choices(step) {
    const each = step.choices.map(({ text }, index) => {
      const key = make("kbd", {}, String(index + 1));
      return make("button", { onclick: () => guess(index) }, key, make("span", {}, ...phrase(text)));
    });
    return make("div", { className: "choices", role: "group", ariaLabel: "Your guess" }, ...each);
  }

  /** @type {(step: Step, before: Step | undefined, guessed: number) => void} */
  function tell(step, before, guessed) {
    body.replaceChildren(
      before?.choices.length ? verdict(before, guessed) : "",
      ...step.say.map((runs) => make("p", {}, ...phrase(runs))),
      step.do.length ? make("p", { className: "do" }, ...phrase(step.do)) : "",
      step.choices.length ? choices(step) : "",
    );
    play.hidden = !step.sweep;
    const [control] = step.slider ? controlsFor(step.slider) : [];
    slider.replaceChildren(...(control ? [control.cloneNode(true)] : []));
    mount();
  }

  /** @param {number} choice */
  function showGuess(choice) {
    for (const [index, each] of findAll(".choices button", body).entries()) {
      each.ariaPressed = String(index === choice);
    }
  }

  return { element, progress, title, moved, back, checking, next, tell, showGuess };
}
