import { make } from "./dom.mjs";
import { page } from "./page.mjs";

/** @type {(name: string, content: BlobPart, type: string) => void} */
export function save(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @type {typeof save} Save a file whose name starts with the page's. */
export const download = (name, content, type) =>
  save(`waitfront-${page().model.replace("_", "-")}-${name}`, content, type);
