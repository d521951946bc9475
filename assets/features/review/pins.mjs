// The pinned scenarios: their list, and their file. They live in the URL.
import { button, declared, findAll, make } from "../../frame/dom.mjs";
import { download } from "../../frame/download.mjs";
import { on } from "../../frame/events.mjs";
import { page } from "../../frame/page.mjs";
import { keysOf, query, set, without } from "../../frame/setting.mjs";
import { ask, statusLine, withStatus } from "./actions.mjs";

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

/** @param {Pin} pin */
function load(pin) {
  const inputs = keysOf(pin).filter((key) => key !== pin.key);
  set(Object.fromEntries(inputs.map((key) => [key.slice(pin.prefix.length), query[key]])), {
    step: true,
    reset: true,
  });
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
  if (path !== (location.pathname.replace(/\/$/, "") || "/")) {
    const href = `${path}?${new URLSearchParams(saved)}`;
    return ["This file is for another page. ", make("a", { href }, `Open it in “${name}”.`), faults];
  }
  set({ ...without(Object.keys(query)), ...saved }, { step: true });
  return [`Opened ${file.name}. The browser’s Back button returns to what you had.`, faults];
}

/** @param {HTMLElement} line */
function fileButtons(line) {
  const chooser = make("input", { type: "file", accept: ".json,application/json", hidden: true });
  chooser.addEventListener("change", async () => {
    const file = chooser.files?.[0];
    if (file) await withStatus(line, () => open(file))();
    chooser.value = "";
  });
  const save = withStatus(line, async () =>
    download("scenarios.json", (await ask("save")).text, "application/json"),
  );
  return [button("Save to a file", save), button("Open a file", () => chooser.click()), chooser];
}

/** @param {HTMLElement} tools */
function mount(tools) {
  const { pins } = page();
  const line = statusLine();
  const nameBox = (/** @type {string} */ ariaLabel) =>
    make("input", { type: "text", maxLength: declared(tools, "longest"), autocomplete: "off", ariaLabel });
  /** @type {(label: string, work: () => void, title?: string) => HTMLElement} */
  const action = (label, work, title = "") => button(label, withStatus(line, work), { title });

  const newName = Object.assign(nameBox("Name for this setting"), { placeholder: "Name this setting" });
  const add = withStatus(line, () => {
    const free = pins.find((pin) => !keysOf(pin).length);
    if (!free) throw new Error(`${pins.length} scenarios are the most. Remove or replace one first.`);
    store(free, newName.value.trim() || free.unnamed);
    newName.value = "";
  });
  newName.addEventListener("keydown", (event) => event.key === "Enter" && add());

  const rows = pins.map((pin, index) => {
    const box = nameBox(`Name of scenario ${index + 1}`);
    box.addEventListener("change", () => set({ [pin.key]: box.value.trim() }, { step: true }));
    const buttons = [
      action("Load", () => load(pin), "Put this scenario on the sliders"),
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
