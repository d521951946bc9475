// What buttons share: asking the server, copying, and saying how it went.
import { button, make } from "../../frame/dom.mjs";
import { page } from "../../frame/page.mjs";
import { query } from "../../frame/setting.mjs";

const POLL_MS = 400;

/**
 * Fetch, and poll while the server answers 202. A refusal is thrown, with a message for the user.
 * @type {(path: string, options?: RequestInit) => Promise<Response>}
 */
export async function fetched(path, options) {
  const response = await fetch(path, options).catch(() => null);
  if (response?.status === 202) {
    await new Promise((done) => setTimeout(done, POLL_MS));
    return fetched(path, options);
  }
  if (response?.ok) return response;
  const refusal = await response?.json().catch(() => null);
  throw new Error(refusal?.error?.message ?? "The server is not answering. Nothing is lost; try again.");
}

/** @type {(route: string, more?: object) => Promise<any>} See components/features/review/routes.py. */
export async function ask(route, more) {
  const body = JSON.stringify({ model: page().model, query, ...more });
  const reply = await (await fetched(`/_review/${route}`, { method: "POST", body })).json();
  if (reply.error) throw new Error(reply.error.message);
  return reply;
}

/** @param {{ pathname: string }} address */
export const pathOf = ({ pathname }) => pathname.replace(/\/$/, "") || "/";

/**
 * The clipboard's API exists only on https and loopback. Elsewhere the older command copies a selection,
 * and if the browser refuses that too, the whole text stays in `line`, selected.
 * @type {(text: string, line: HTMLElement) => Promise<string | (string | HTMLElement)[]>}
 */
export async function copy(text, line) {
  try {
    await navigator.clipboard.writeText(text);
    return "Copied.";
  } catch {
    const pressed = document.activeElement;
    const box = make("textarea", { value: text, readOnly: true, rows: 5, ariaLabel: "Text to copy" });
    const select = () => {
      box.focus();
      box.setSelectionRange(0, text.length);
    };
    line.append(box);
    select();
    if (document.execCommand("copy")) {
      if (pressed instanceof HTMLElement) pressed.focus();
      return "Copied.";
    }
    setTimeout(select);
    return ["This browser does not let the page copy. Copy it from here:", box];
  }
}

export const statusLine = () => make("div", { className: "outcome", role: "status" });

/**
 * An action that runs `work`, and puts the text or elements that it returns, or why it failed, in `line`.
 * @param {HTMLElement} line
 * @param {() => any} work
 */
export const withStatus = (line, work) => async () => {
  line.classList.remove("notice");
  line.replaceChildren();
  try {
    line.replaceChildren(...[(await work()) ?? []].flat());
  } catch (error) {
    line.classList.add("notice");
    line.textContent = error instanceof Error ? error.message : String(error);
  }
};

/** @type {(heading: string, text: string) => HTMLElement[]} */
export function codeBlock(heading, text) {
  if (!text) return [];
  const line = statusLine();
  const copyIt = withStatus(line, () => copy(text, line));
  const copyButton = button("Copy", copyIt, { ariaLabel: `Copy the ${heading}` });
  return [
    make("div", { className: "buttons" }, make("h3", {}, heading), copyButton, line),
    make("pre", { tabIndex: 0, role: "region", ariaLabel: heading }, make("code", {}, text)),
  ];
}
