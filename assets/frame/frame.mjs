import { startAxes } from "./axes.mjs";
import { startChips } from "./chips.mjs";
import { startControls } from "./controls.mjs";
import { startExamples } from "./examples.mjs";
import { startLook } from "./look.mjs";
import { page } from "./page.mjs";
import { startPanels } from "./panels.mjs";
import { startPoints } from "./points.mjs";
import { startPresses } from "./presses.mjs";
import { startSetting } from "./setting.mjs";
import { startTabs } from "./tabs.mjs";
import { useWords } from "./words.mjs";

export function startFrame() {
  document.title = `${page().name} · Waitfront`;
  useWords(page().words);
  startSetting();
  startTabs();
  startExamples();
  startLook();
  startControls();
  startChips();
  startAxes();
  startPoints();
  startPanels();
  startPresses();
}
