// Where in a profile the play is: the steps as bars of their arrival rates, each a button that goes there.
import { button, make } from "../../frame/dom.mjs";

const LOWEST_BAR = 0.12;

export class Progress {
  #marker = make("span", { className: "queue-marker" });
  #length = 1;
  element = make("div", { className: "queue-profile", role: "group", ariaLabel: "Steps of the profile" });

  /**
   * @param {import("./run.mjs").Step[]} steps
   * @param {(time: number) => void} goTo
   */
  show(steps, goTo) {
    const highest = Math.max(...steps.map(({ rate }) => rate)) || 1;
    this.#length = steps.at(-1)?.end ?? 1;
    const bars = steps.map(({ end, rate }, index) => {
      const start = steps[index - 1]?.end ?? 0;
      const title = `Go to step ${index + 1}`;
      const bar = button("", () => goTo(start), {
        title,
        ariaLabel: title,
        tabIndex: steps.length > 12 ? -1 : 0,
      });
      bar.style.flexGrow = `${(end - start) / this.#length}`;
      bar.style.setProperty("--level", `${100 * Math.max(rate / highest, LOWEST_BAR)}%`);
      return bar;
    });
    this.element.hidden = !steps.length;
    this.element.replaceChildren(...bars, this.#marker);
  }

  /** @param {number} now */
  mark(now) {
    if (!this.element.hidden) this.#marker.style.translate = `${(100 * now) / this.#length}cqw`;
  }
}
