// The editor for the shared server's `levels`: one slider per tolerant count. It changes only the gates, so
// whatever else a link says about a level is kept.
import { button, declared, make } from "../../frame/dom.mjs";
import { on } from "../../frame/events.mjs";
import { listAt, set } from "../../frame/setting.mjs";

/** @typedef {number | { p?: number } | null} Level */

/** @param {Level} level */
const gateOf = (level) => Number(level instanceof Object ? (level.p ?? 1) : level) || 0;

/** @param {Level[]} levels */
const write = (levels) => set({ levels: JSON.stringify(levels) });

/** @returns {Level[]} */
const read = () => listAt("levels");

/** @param {number} count @param {boolean} isLast */
function gateSlider(count, isLast) {
  const name = `${count}${isLast ? " or more" : ""} present`;
  const input = make("input", {
    type: "range",
    min: "0",
    max: "1",
    step: "0.01",
    ariaLabel: `Share admitted with ${name}`,
  });
  input.addEventListener("input", () => {
    const [levels, p] = [read(), input.valueAsNumber];
    const level = levels[count];
    write(levels.with(count, level instanceof Object ? { ...level, p } : p));
  });
  const output = make("output");
  return {
    input,
    output,
    element: make("div", { className: "control" }, make("span", {}, name), output, input),
  };
}

export function startLevels() {
  const editor = document.getElementById("level-gates");
  if (!editor) return;
  const most = declared(editor, "most");
  const list = make("div", { className: "controls" });
  const add = button("Add a queue length", () => write([...read(), ...read().slice(-1)]));
  const remove = button("Remove the last", () => write(read().slice(0, -1)));
  const leave = button("Use the threshold again", () => set({ levels: null }));
  editor.append(
    make("h3", {}, "The share admitted at each queue length"),
    list,
    make("div", { className: "buttons" }, add, remove, leave),
  );
  /** @type {ReturnType<typeof gateSlider>[]} */
  let sliders = [];

  const show = () => {
    const levels = read().length <= most ? read() : [];
    editor.hidden = !levels.length;
    // Built again only when the length changes, so that a slider survives its own drag.
    if (sliders.length !== levels.length) {
      sliders = levels.map((_, count) => gateSlider(count, count === levels.length - 1));
      list.replaceChildren(...sliders.map(({ element }) => element));
      [add.disabled, remove.disabled] = [levels.length === most, levels.length === 1];
    }
    for (const [count, { input, output }] of sliders.entries()) {
      input.value = String(gateOf(levels[count]));
      output.textContent = `${Math.round(100 * gateOf(levels[count]))}%`;
    }
  };
  show();
  on("setting", show);
}
