// The dashboard's entry point. Importing a module starts nothing: it all starts here.
import { startAnimation } from "./features/animation/animation.mjs";
import { startClassroom } from "./features/classroom/classroom.mjs";
import { startSteps } from "./features/over_time/steps.mjs";
import { startExports } from "./features/review/exports.mjs";
import { startPins } from "./features/review/pins.mjs";
import { startReport } from "./features/review/report.mjs";
import { startUploads, uploads } from "./features/traffic/uploads.mjs";
import { startFrame } from "./frame/frame.mjs";
import { laidOut } from "./frame/page.mjs";
import { startLevels } from "./pages/shared_server/levels.mjs";

await laidOut();
startFrame();
startExports(uploads);
startPins();
startReport(uploads);
startAnimation();
startSteps();
startClassroom();
startUploads();
startLevels();
