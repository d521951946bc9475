// All that a page needs of its server and of Dash. A published file has features/publish/no_server.mjs in this
// module's place. Recent answers are kept, and so is the next step of the slider in hand.

/** @typedef {{ panel: string, query: import("./page.mjs").Query, brief?: boolean, kept?: Record<string, string> }} Request */

export const hasServer = true;
const MOST_KEPT = 40;
const LONGEST_WAIT_MS = 60_000;
/** @type {Map<string, Promise<string>>} Recent replies by question. An empty one means: ask the server. */
const recent = new Map();

/** @type {(when: "now" | "ahead", request: object) => Promise<string>} */
async function post(when, request) {
  const response = await fetch(`/_draw/${when}`, { method: "POST", body: JSON.stringify(request) });
  if (!response.ok) throw new Error(`The server answered with ${response.status}.`);
  return response.text();
}

/** @type {(question: string, text: Promise<string>) => void} */
function keep(question, text) {
  recent.set(question, text);
  for (const oldest of [...recent.keys()].slice(0, -MOST_KEPT)) recent.delete(oldest);
}

/**
 * `question` holds all that the view depends on. Without one, no earlier answer may stand in.
 * @type {(request: Request, question?: string) => Promise<import("./panels.mjs").Reply>}
 */
export async function replyTo(request, question) {
  const text = (question && (await recent.get(question))) || (await post("now", request));
  const reply = JSON.parse(text);
  const isFinal = !reply.poll && !Object.keys(reply.kept).length;
  if (question && isFinal) keep(question, Promise.resolve(text));
  else if (question) recent.delete(question);
  return reply;
}

/** @type {(request: object, question: string) => void} A busy server declines. */
export function askAhead(request, question) {
  if (!recent.has(question))
    keep(
      question,
      post("ahead", request).catch(() => ""),
    );
}

/** @type {(panel: string, part: "lead" | "notes", children: unknown) => void} */
export const showWords = (panel, part, children) =>
  window.dash_clientside.set_props({ part, panel }, { children });

/** @type {(lesson: string) => Promise<any[]>} Every lesson of the lecture. Only the named one has its steps. */
export async function lectureWith(lesson) {
  const signal = AbortSignal.timeout(LONGEST_WAIT_MS);
  const reply = await fetch(`/lessons/lecture.json?${new URLSearchParams({ lesson })}`, { signal });
  if (!reply.ok) throw new Error(reply.statusText);
  return (await reply.json()).lessons;
}

/** The page's address on the server. */
export const here = () => new URL(location.href);

/** @param {string} path An address on the server, from its path on. Gives what the browser must go to. */
export const hrefOf = (path) => path;
