// The dashboard's entry point. Importing a module starts nothing: it all starts here.
import { startAnimation } from "./features/animation/animation.mjs";
import { startClassroom } from "./features/classroom/classroom.mjs";
import { startSteps } from "./features/over_time/steps.mjs";
import { startReview } from "./features/review/review.mjs";
import { startUploads, uploads } from "./features/traffic/uploads.mjs";
import { startFrame } from "./frame/frame.mjs";
import { laidOut } from "./frame/page.mjs";
import { startLevels } from "./pages/shared_server/levels.mjs";

await laidOut();
startFrame();
startReview(uploads);
startAnimation();
startSteps();
startClassroom();
startUploads();
startLevels();
