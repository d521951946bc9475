// The dashboard's entry point.
import { startSteps } from "./features/over_time/steps.mjs";
import { startPublishButtons } from "./features/publish/buttons.mjs";
import { startExports } from "./features/review/exports.mjs";
import { startKeeping } from "./features/review/kept.mjs";
import { startPins } from "./features/review/pins.mjs";
import { startReport } from "./features/review/report.mjs";
import { startUploads, uploads } from "./features/traffic/uploads.mjs";
import { startChips } from "./frame/chips.mjs";
import { startExamples } from "./frame/examples.mjs";
import { laidOut, page } from "./frame/page.mjs";
import { startPresses } from "./frame/presses.mjs";
import { startLevels } from "./pages/shared_server/levels.mjs";
import { startPage } from "./start.mjs";

const REVIEW = [startKeeping, () => startExports(uploads), startPins, () => startReport(uploads)];

await laidOut();
document.title = `${page().name} · Waitfront`;
startPage([startExamples, startChips, startPresses, ...REVIEW, startSteps]);
startPublishButtons(uploads);
startUploads();
startLevels();
