// The chooser that components/frame/examples.py lays out, and the button that resets the page.
import { find, make } from "./dom.mjs";
import { on } from "./events.mjs";
import { page } from "./page.mjs";
import { example, openExample, openTab, query, set } from "./setting.mjs";
import { isSame } from "./values.mjs";

/** @param {HTMLSelectElement} list */
function show(list) {
  const base = example?.query;
  const isChanged =
    base &&
    page().specs.some((spec) => !isSame(query[spec.name] ?? spec.default, base[spec.name] ?? spec.default));
  list.value = example?.name ?? "";
  find(".reset").textContent = example ? "Reset to the example" : "Reset everything";
  find(".examples details").hidden = !example;
  find(".examples summary").textContent = isChanged ? "What it set" : "What it sets";
  const story = find(".story");
  story.classList.toggle("outdated", Boolean(isChanged));
  if (story.textContent === (example?.story ?? "")) return;
  story.textContent = example?.story ?? "";
  const rows = example?.sets.flatMap(([label, value]) => [make("dt", {}, label), make("dd", {}, value)]);
  find(".example-sets").replaceChildren(make("dl", {}, ...(rows ?? [])));
}

export function startExamples() {
  find(".reset").addEventListener("click", () =>
    example ? openExample(example) : set({}, { reset: true, step: true }),
  );
  const list = document.querySelector(".examples select");
  if (!(list instanceof HTMLSelectElement)) return;
  list.addEventListener("change", () => {
    const chosen = page().examples.find(({ name }) => name === list.value);
    if (!chosen) return;
    openTab(chosen.tab);
    openExample(chosen);
  });
  const sets = find(".examples details");
  const close = () => sets.removeAttribute("open");
  document.addEventListener("click", (event) => event.composedPath().includes(find(".examples")) || close());
  sets.addEventListener("keydown", (event) => event.key === "Escape" && close());
  on("setting", () => show(list));
  show(list);
}
