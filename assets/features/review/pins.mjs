// The pinned scenarios: their list, and their file. They live in the URL.
import { button, declared, fileInput, findAll, make } from "../../frame/dom.mjs";
import { download } from "../../frame/download.mjs";
import { on } from "../../frame/events.mjs";
import { page } from "../../frame/page.mjs";
import { keysOf, query, set, without } from "../../frame/setting.mjs";
import { ask, pathOf, statusLine, withStatus } from "./actions.mjs";

/** @import { Pin } from "../../frame/page.mjs" */

const LARGEST_FILE = 400_000;

/** @param {Pin} pin */
const nameOf = (pin) => query[pin.key]?.trim() || pin.unnamed;

/** @type {(pin: Pin, name: string) => void} */
function store(pin, name) {
  const inputs = Object.keys(query).filter((key) => page().inputs.includes(key));
  const pinned = Object.fromEntries(inputs.map((key) => [pin.prefix + key, query[key]]));
  set({ ...without(keysOf(pin)), [pin.key]: name, ...pinned }, { step: true });
}

/** @type {(pin: Pin, targets: string[]) => void} The targets are the review's, and stay as they are. */
function load(pin, targets) {
  const pinned = keysOf(pin)
    .filter((key) => key !== pin.key)
    .map((key) => [key.slice(pin.prefix.length), query[key]])
    .filter(([name]) => !targets.includes(name));
  const aimed = Object.entries(query).filter(([name]) => targets.includes(name));
  set(Object.fromEntries([...pinned, ...aimed]), { step: true, reset: true });
}

/** @param {string} name Names that differ only in case or spacing look alike on a chart. */
const folded = (name) => name.trim().replace(/\s+/g, " ").toLowerCase();

/** @type {(typed: string, pin: Pin, reserved: string) => string} A name for `pin` that nothing else has. */
function ownName(typed, pin, reserved) {
  const others = page().pins.filter((each) => each !== pin && keysOf(each).length);
  const taken = [reserved, ...others.map(nameOf)].map(folded);
  const names = typed.trim() ? [typed.trim()] : [pin, ...page().pins].map((each) => each.unnamed);
  const free = names.find((name) => !taken.includes(folded(name)));
  if (!free) throw new Error(`The name “${names[0]}” is taken. Choose another, or press Replace beside it.`);
  return free;
}

/** @param {File} file */
async function open(file) {
  if (file.size > LARGEST_FILE) {
    throw new Error(
      `A scenario file has at most ${LARGEST_FILE / 1000} kB, so this is not one. Nothing was changed.`,
    );
  }
  const { path, name, query: saved, problems } = await ask("open", { text: await file.text() });
  const faults = problems.length ? make("span", { className: "notice" }, problems.join(" ")) : "";
  if (path !== pathOf(location)) {
    const href = `${path}?${new URLSearchParams(saved)}`;
    return ["This file is for another page. ", make("a", { href }, `Open it in “${name}”.`), faults];
  }
  set({ ...without(Object.keys(query)), ...saved }, { step: true });
  return [`Opened ${file.name}. The browser’s Back button returns to what you had.`, faults];
}

/** @param {HTMLElement} line */
function fileButtons(line) {
  const take = (/** @type {File[]} */ [file]) => withStatus(line, () => open(file))();
  const chooser = fileInput(take, { accept: ".json,application/json", hidden: true });
  const save = withStatus(line, async () =>
    download("scenarios.json", (await ask("save")).text, "application/json"),
  );
  return [button("Save to a file", save), button("Open a file", () => chooser.click()), chooser];
}

/** @param {HTMLElement} tools */
function mount(tools) {
  const { pins } = page();
  const { longest, reserved, targets } = declared(tools, "pins");
  const line = statusLine();
  const nameBox = (/** @type {string} */ ariaLabel) =>
    make("input", { type: "text", maxLength: longest, autocomplete: "off", ariaLabel });
  /** @type {(label: string, work: () => void, title?: string) => HTMLElement} */
  const action = (label, work, title = "") => button(label, withStatus(line, work), { title });

  const newName = Object.assign(nameBox("Name for this setting"), { placeholder: "Name this setting" });
  const add = withStatus(line, () => {
    const free = pins.find((pin) => !keysOf(pin).length);
    if (!free) throw new Error(`${pins.length} scenarios are the most. Remove or replace one first.`);
    store(free, ownName(newName.value, free, reserved));
    newName.value = "";
  });
  newName.addEventListener("keydown", (event) => event.key === "Enter" && add());

  const rows = pins.map((pin, index) => {
    const box = nameBox(`Name of scenario ${index + 1}`);
    const rename = withStatus(line, () => {
      const typed = box.value;
      box.value = nameOf(pin);
      set({ [pin.key]: ownName(typed, pin, reserved) }, { step: true });
    });
    box.addEventListener("change", rename);
    const buttons = [
      action("Load", () => load(pin, targets), "Put this scenario on the sliders, and keep the targets"),
      action("Replace", () => store(pin, nameOf(pin)), "Pin what is on the sliders in its place"),
      action("Remove", () => {
        set(without(keysOf(pin)), { step: true });
        newName.focus();
      }),
    ];
    const row = make("li", {}, box, ...buttons);
    /** @type {string | null | undefined} */
    let shown;
    const show = () => {
      const name = keysOf(pin).length ? nameOf(pin) : null;
      if (name === shown && box.value) return;
      [shown, row.hidden, box.value] = [name, name === null, nameOf(pin)];
      for (const each of buttons) each.ariaLabel = `${each.textContent} ${nameOf(pin)}`;
    };
    show();
    on("setting", show);
    return row;
  });

  const addButton = button("Pin this setting", add, { className: "primary" });
  tools.append(
    make("div", { className: "buttons" }, newName, addButton, ...fileButtons(line)),
    make("ul", { className: "pins" }, ...rows),
    line,
  );
}

export const startPins = () => findAll('[data-tools="pins"]').forEach(mount);
