// The dashboard's entry point. Importing a module starts nothing: it all starts here.
import { startAnimation } from "./features/animation/animation.mjs";
import { startKeys } from "./features/classroom/keys.mjs";
import { startLesson } from "./features/classroom/lesson.mjs";
import { startStage } from "./features/classroom/stage.mjs";
import { startSweep } from "./features/classroom/sweep.mjs";
import { startToolbar } from "./features/classroom/toolbar.mjs";
import { startGhost } from "./features/classroom/tools.mjs";
import { startSteps } from "./features/over_time/steps.mjs";
import { startExports } from "./features/review/exports.mjs";
import { startKeeping } from "./features/review/kept.mjs";
import { startPins } from "./features/review/pins.mjs";
import { startReport } from "./features/review/report.mjs";
import { startUploads, uploads } from "./features/traffic/uploads.mjs";
import { startAxes } from "./frame/axes.mjs";
import { startChips } from "./frame/chips.mjs";
import { startControls } from "./frame/controls.mjs";
import { startExamples } from "./frame/examples.mjs";
import { startLook } from "./frame/look.mjs";
import { laidOut, page } from "./frame/page.mjs";
import { startPanels } from "./frame/panels.mjs";
import { startPoints } from "./frame/points.mjs";
import { startPresses } from "./frame/presses.mjs";
import { startSetting } from "./frame/setting.mjs";
import { startTabs } from "./frame/tabs.mjs";
import { useWords } from "./frame/words.mjs";
import { startLevels } from "./pages/shared_server/levels.mjs";

const SETTING = [startSetting, startTabs, startExamples, startLook, startControls, startChips];
const PANELS = [startAxes, startPoints, startPanels, startPresses];
const REVIEW = [startKeeping, () => startExports(uploads), startPins, () => startReport(uploads)];
const CLASSROOM = [startGhost, startSweep, startStage, startKeys, startToolbar, startLesson];

await laidOut();
document.title = `${page().name} · Waitfront`;
useWords(page().words);
for (const start of [...SETTING, ...PANELS, ...REVIEW, startAnimation, startSteps, ...CLASSROOM]) start();
startUploads();
startLevels();
