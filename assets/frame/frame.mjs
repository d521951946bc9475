import { startAxes } from "./axes.mjs";
import { startControls } from "./controls.mjs";
import { startLook } from "./look.mjs";
import { page } from "./page.mjs";
import { startPanels } from "./panels.mjs";
import { startPlots } from "./plots.mjs";
import { startPoints } from "./points.mjs";
import { startSetting } from "./setting.mjs";
import { useWords } from "./words.mjs";

export function startFrame() {
  document.title = `${page().name} · Waitfront`;
  useWords(page().words);
  startSetting();
  startLook();
  startControls();
  startAxes();
  startPlots();
  startPoints();
  startPanels();
}
