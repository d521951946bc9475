// Making and finding elements. Text given to these is never read as markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...(Node | string)} children
 */
export function make(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties).append(...children);
  return element;
}

/** @type {(label: string, onclick: () => unknown, more?: Partial<HTMLButtonElement>) => HTMLButtonElement} */
export const button = (label, onclick, more) => make("button", { type: "button", onclick, ...more }, label);

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
export const findAll = (selector, within = document) => Array.from(within.querySelectorAll(selector));

/**
 * An element that the layout is known to hold.
 * @param {string} selector
 * @param {ParentNode} [within]
 */
export function find(selector, within = document) {
  const element = within.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new Error(`The page has no ${selector}.`);
  return element;
}

/** @param {Event} event */
export const targetOf = (event) => /** @type {HTMLElement} */ (event.target);

/** @type {(element: HTMLElement, key: string) => any} The JSON that the server put in a data attribute. */
export const declared = (element, key) => JSON.parse(element.dataset[key] ?? "null");

/**
 * @param {unknown} target
 * @returns {target is HTMLInputElement}
 */
export const isSlider = (target) => target instanceof HTMLInputElement && target.type === "range";

/** @type {(title: string, ...children: HTMLElement[]) => HTMLDialogElement} Opens a modal; closing removes it. */
export function openDialog(title, ...children) {
  const dialog = make("dialog", { ariaLabel: title, onclose: () => dialog.remove() });
  const close = button("Close", () => dialog.close());
  dialog.append(make("div", { className: "buttons" }, make("h2", {}, title), close), ...children);
  document.body.appendChild(dialog).showModal();
  return dialog;
}

/** @type {(take: (files: File[]) => unknown, more?: Partial<HTMLInputElement>) => HTMLInputElement} */
export function fileInput(take, more) {
  const input = make("input", { type: "file", ...more });
  input.addEventListener("change", () => {
    if (input.files?.length) take([...input.files]);
    input.value = ""; // so that the same file, corrected, can be chosen again
  });
  return input;
}
