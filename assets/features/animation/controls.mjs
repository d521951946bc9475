// Builds the queue animation's controls: play, step, speed, and the one or two settings to play.
import { button, make } from "../../frame/dom.mjs";

const SPEEDS = [0.25, 1, 4, 16, 64];

/** @type {(label: string, onchange: () => void) => HTMLSelectElement} */
const select = (label, onchange) => make("select", { ariaLabel: label, title: label, onchange });

/** @param {import("./player.mjs").Player} player */
export function makeControls(player) {
  const play = button("Pause", () => player.toggle(), { className: "queue-play" });
  const speed = select("Playback speed", () => player.refreshPlayback());
  speed.append(
    ...SPEEDS.map((each) => new Option(`${each === 0.25 ? "¼" : each}×`, `${each}`, false, each === 1)),
  );
  const choose = () => player.choose([upper.value, lower.value].filter(Boolean));
  const upper = select("Setting to play", choose);
  const lower = select("A second setting to play below it", choose);
  for (const list of [upper, lower]) list.className = "needs-server";
  const clock = make("span", { className: "queue-clock" });
  const narration = make("span", { className: "queue-told", role: "status" });
  const step = button("Step", () => player.step(), { title: "Play the next event and describe it" });
  const words = make("span", { className: "queue-words" }, narration, clock);
  return {
    element: make("div", { className: "queue-controls" }, play, step, speed, words, upper, lower),
    play,
    speed,
    clock,
    narration,
    /** @type {(choices: Record<string, string>, chosen: string[]) => void} Fills both lists of settings. */
    offer(choices, [first, second = ""]) {
      const all = Object.entries(choices);
      const others = all.filter(([key]) => key !== first);
      upper.replaceChildren(...all.map(([key, name]) => new Option(name, key, false, key === first)));
      // "mine" is the setting on the sliders, and "pin1", "pin2", ... are the pinned scenarios.
      upper.hidden = first === "mine" && !all.some(([key]) => key.startsWith("pin"));
      lower.replaceChildren(
        new Option(second ? "Stop comparing" : "Compare with…", ""),
        ...others.map(([key, name]) => new Option(name, key, false, key === second)),
      );
    },
  };
}
