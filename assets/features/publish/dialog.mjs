// The dialog that has the server make a published file, and saves it.
import { button, make, openDialog } from "../../frame/dom.mjs";
import { save } from "../../frame/download.mjs";
import { codeBlock, fetched, statusLine, withStatus } from "../review/actions.mjs";

const ABOUT =
  "You get one HTML file that works with no server and no network. Mail it, or put it on any web site. " +
  "Its answers are worked out beforehand, which can take half a minute, or a few minutes for a whole lecture.";

/**
 * The reply is lines of JSON: the share that is done, and at last the outcome. Hanging up stops the work.
 * @type {(order: object, bar: HTMLProgressElement, signal: AbortSignal) => Promise<any>}
 */
async function published(order, bar, signal) {
  const { body } = await fetched("/_publish", { method: "POST", body: JSON.stringify(order), signal });
  const reader = /** @type {ReadableStream} */ (body).pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    text += part.value;
    bar.value = Number(part.value.split("\n").at(-2)) || bar.value;
  }
  return JSON.parse(text.slice(text.indexOf("{")));
}

/**
 * @param {string} title
 * @param {() => object} order as components/features/publish/contents.py reads it; it may throw
 * @param {...HTMLElement} choices
 */
export function publishDialog(title, order, ...choices) {
  const [line, bar, closing] = [statusLine(), make("progress", { title: "Progress" }), new AbortController()];
  const publish = withStatus(line, async () => {
    const wanted = { ...order(), server: location.origin };
    [start.disabled, bar.value] = [true, 0];
    line.append(bar, " Working out the answers. Close this window to stop.");
    const { error, name, html, notes, snippet } = await published(wanted, bar, closing.signal).finally(() => {
      start.disabled = false;
    });
    if (error) throw new Error(error.message);
    save(name, html, "text/html");
    const said = [`${name} is in your downloads.`, ...notes].map((text) => make("p", {}, text));
    return [...said, ...codeBlock("HTML that shows it inside another page", snippet)];
  });
  const start = button("Make the file", publish, { className: "primary" });
  const parts = [make("p", { className: "aside" }, ABOUT), ...choices, start, line];
  openDialog(title, ...parts).addEventListener("close", () => closing.abort());
}
