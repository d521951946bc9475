// The keys that drive a lesson or a presentation.
import { targetOf } from "../../frame/dom.mjs";
import { guess, isInLesson, turnLesson } from "./lesson.mjs";
import { isStaged, presenting, setPresenting, turnStage } from "./stage.mjs";
import { nudge, toggleSweep } from "./sweep.mjs";
import { toggleGhost, toggleLayers, toggleLock } from "./tools.mjs";

export const KEYS =
  "← → next and back · ↑ ↓ move the slider · P play · L layers · A axes · G ghost · Esc leave";
/** @type {Record<string, number>} A clicker sends the page keys. */
const TURNS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
/** @type {Record<string, () => void>} */
const TOOLS = {
  arrowup: () => nudge(1),
  arrowdown: () => nudge(-1),
  l: toggleLayers,
  a: toggleLock,
  g: toggleGhost,
  p: toggleSweep,
};

/** @type {(key: string, target: Element) => (() => void) | null} */
function actionFor(key, target) {
  if (key === "Escape") return presenting ? () => setPresenting(false) : null;
  if (target.matches('input[type="text"], textarea, select')) return null;
  // Sliders, switches and tables have their own use for the arrows.
  if (key.startsWith("Arrow") && target.matches("input, .table")) return null;
  if (key in TURNS) return () => (isInLesson() ? turnLesson : turnStage)(TURNS[key]);
  if (isInLesson() && /^[1-9]$/.test(key)) return () => guess(Number(key) - 1);
  return presenting ? TOOLS[key.toLowerCase()] : null;
}

export function startKeys() {
  document.addEventListener("keydown", (event) => {
    if (!isStaged() || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
    const action = actionFor(event.key, targetOf(event));
    if (!action) return;
    event.preventDefault();
    action();
  });
}
