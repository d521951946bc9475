// The moving queue's row of controls.
import { button, make } from "../../frame/dom.mjs";

const SPEEDS = [0.25, 1, 4, 16, 64];

/** @type {(label: string, onchange: () => void) => HTMLSelectElement} */
const select = (label, onchange) => make("select", { ariaLabel: label, title: label, onchange });

/** @param {import("./player.mjs").Player} player */
export function makeControls(player) {
  const play = button("Pause", () => player.toggle(), { className: "queue-play" });
  const speed = select("Playback speed", () => player.repace());
  speed.append(
    ...SPEEDS.map((each) => new Option(`${each === 0.25 ? "¼" : each}×`, `${each}`, false, each === 1)),
  );
  const choose = () => player.choose([top.value, below.value].filter(Boolean));
  const top = select("Setting to play", choose);
  const below = select("A second setting to play below it", choose);
  for (const list of [top, below]) list.className = "needs-server";
  const clock = make("span", { className: "queue-clock" });
  const told = make("span", { className: "queue-told", role: "status" });
  const step = button("Step", () => player.step(), { title: "Play the next event and describe it" });
  const words = make("span", { className: "queue-words" }, told, clock);
  return {
    element: make("div", { className: "queue-controls" }, play, step, speed, words, top, below),
    play,
    speed,
    clock,
    told,
    /** @type {(choices: Record<string, string>, chosen: string[]) => void} */
    offer(choices, [first, second = ""]) {
      const all = Object.entries(choices);
      const others = all.filter(([key]) => key !== first);
      top.replaceChildren(...all.map(([key, name]) => new Option(name, key, false, key === first)));
      top.hidden = first === "mine" && !all.some(([key]) => key.startsWith("pin"));
      below.replaceChildren(
        new Option(second ? "Stop comparing" : "Compare with…", ""),
        ...others.map(([key, name]) => new Option(name, key, false, key === second)),
      );
    },
  };
}
