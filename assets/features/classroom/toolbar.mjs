// The classroom toolbar, behind one button in the header. It is plain DOM, so it costs Dash no render.
import { button, find, make } from "../../frame/dom.mjs";
import { on } from "../../frame/events.mjs";
import { look, setDark } from "../../frame/look.mjs";
import { stored } from "../../frame/storage.mjs";
import { KEYS } from "./keys.mjs";
import { sharedPath } from "./lesson.mjs";
import { shareWithRoom } from "./share.mjs";
import { presenting, togglePresenting } from "./stage.mjs";
import { chooseSlider, chosenSlider, isSweeping, sliders, toggleSweep } from "./sweep.mjs";
import { layers, locked, stepLayers, toggleGhost, toggleLayers, toggleLock } from "./tools.mjs";

/** @typedef {{ element: HTMLElement, update: () => void }} Tool */

/** @type {(label: string, title: string, isOn: () => unknown, flip: () => void) => Tool} */
function toggle(label, title, isOn, flip) {
  const element = button(label, flip, { title });
  return { element, update: () => element.setAttribute("aria-pressed", String(Boolean(isOn()))) };
}

/** @returns {Tool} */
function sweepTool() {
  const play = button("", toggleSweep, { className: "play", title: "Move this slider through its range" });
  const list = make("select", { ariaLabel: "Slider to sweep" });
  list.addEventListener("change", () => chooseSlider(list.value));
  let listed = "";
  return {
    element: make("span", { className: "tool-group" }, play, list),
    update() {
      play.textContent = isSweeping() ? "Pause" : "Sweep";
      const options = sliders().map(({ name, ariaLabel }) => [name, ariaLabel ?? name]);
      if (options.join() !== listed) {
        listed = options.join();
        list.replaceChildren(...options.map(([value, label]) => make("option", { value }, label)));
      }
      list.value = chosenSlider().name;
    },
  };
}

/** @returns {Tool} */
function layerSteps() {
  const label = make("span", { className: "layer-name", ariaLive: "polite" });
  const fewer = button("−", () => stepLayers(-1), { ariaLabel: "Hide the last curve" });
  const more = button("+", () => stepLayers(1), { ariaLabel: "Show the next curve" });
  const element = make("span", { className: "tool-group" }, fewer, more, label);
  return {
    element,
    update() {
      const { count = 0, names = [] } = layers() ?? {};
      element.toggleAttribute("hidden", !layers());
      const words = names.length
        ? [`${count} of ${names.length}`, names[count - 1]].filter(Boolean).join(": ")
        : "";
      if (label.textContent !== words) label.textContent = words;
    },
  };
}

export function startToolbar() {
  const storage = stored("sessionStorage", "toolbar");
  const flipTheme = () => setDark(!look.dark);
  const live = { className: "needs-server" };
  const tools = [
    toggle("Present", "Show one chart at a time, in large type", () => presenting, togglePresenting),
    sweepTool(),
    toggle("Lock axes", "Keep the axes as they are now", () => locked, toggleLock),
    toggle(
      "Keep old curves",
      "Keep the curves from before each change, in grey",
      () => look.ghost,
      toggleGhost,
    ),
    toggle("Curve by curve", "Reveal the chart one curve at a time", layers, toggleLayers),
    layerSteps(),
    { element: button("Share with the room", () => shareWithRoom(sharedPath()), live), update() {} },
    toggle("Dark theme", "Switch between the light and dark themes", () => look.dark, flipTheme),
  ];
  const bar = make("section", { id: "classroom", ariaLabel: "Classroom tools" });
  bar.append(make("a", { href: "/lessons", ...live }, "Lessons"), ...tools.map(({ element }) => element));
  const opener = button("Classroom", () => setOpen(Boolean(bar.hidden)), { className: "classroom-opener" });
  opener.setAttribute("aria-controls", bar.id);

  /** @param {boolean} open */
  function setOpen(open) {
    storage.set(open);
    bar.hidden = !open;
    document.documentElement.classList.toggle("with-toolbar", open);
    opener.ariaExpanded = String(open);
    update();
  }

  function update() {
    if (!bar.hidden) for (const tool of tools) tool.update();
    else if (presenting) setOpen(true);
  }

  find("header").append(opener);
  find("header").after(bar);
  find("main").after(make("aside", { className: "presenter-keys", ariaLabel: "Keys" }, KEYS));
  for (const news of /** @type {const} */ (["tools", "look", "plotted"])) on(news, update);
  setOpen(Boolean(storage.get()));
}
