// Starts what a live page and a published file have in common. Importing a module starts nothing.
import { startAnimation } from "./features/animation/animation.mjs";
import { startKeys } from "./features/classroom/keys.mjs";
import { startLesson } from "./features/classroom/lesson.mjs";
import { startStage } from "./features/classroom/stage.mjs";
import { startSweep } from "./features/classroom/sweep.mjs";
import { startToolbar } from "./features/classroom/toolbar.mjs";
import { startGhost } from "./features/classroom/tools.mjs";
import { startAxes } from "./frame/axes.mjs";
import { startControls } from "./frame/controls.mjs";
import { startLook } from "./frame/look.mjs";
import { page } from "./frame/page.mjs";
import { startPanels } from "./frame/panels.mjs";
import { startPoints } from "./frame/points.mjs";
import { startSetting } from "./frame/setting.mjs";
import { startTabs } from "./frame/tabs.mjs";
import { useWords } from "./frame/words.mjs";

const FRAME = [startSetting, startTabs, startLook, startControls, startAxes, startPoints, startPanels];
const CLASSROOM = [startGhost, startSweep, startStage, startKeys, startToolbar, startLesson];

/** @param {(() => void)[]} more Each may count on the frame, and is started before any lesson. */
export function startPage(more) {
  useWords(page().words);
  for (const start of [...FRAME, ...more, startAnimation, ...CLASSROOM]) start();
}
