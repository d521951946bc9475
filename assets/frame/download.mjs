import { make } from "./dom.mjs";
import { page } from "./page.mjs";

/** @type {(name: string, content: BlobPart, type: string) => void} Save a file, named after the page. */
export function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  make("a", { href, download: `waitfront-${page().model.replace("_", "-")}-${name}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
