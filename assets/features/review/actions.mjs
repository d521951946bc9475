// What the review's buttons share: asking the server, copying, and saying how it went.
import { make } from "../../frame/dom.mjs";
import { page } from "../../frame/page.mjs";
import { query } from "../../frame/setting.mjs";

/** @type {(route: string, more?: object) => Promise<any>} See components/features/review/routes.py. */
export async function ask(route, more) {
  const body = JSON.stringify({ model: page().model, query, ...more });
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body };
  const reply = await fetch(`/_review/${route}`, request)
    .then((response) => response.json())
    .catch(() => null);
  if (!reply) throw new Error("The server is not answering. Nothing is lost; try again.");
  if (reply.error) throw new Error(reply.error.message);
  return reply;
}

/** @param {string} text The clipboard exists only on https and loopback; elsewhere one copies by hand. */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return "Copied.";
  } catch {
    prompt("Copy this:", text);
    return "";
  }
}

export const statusLine = () => make("p", { className: "outcome", role: "status" });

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
