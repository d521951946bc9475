import { startKeys } from "./keys.mjs";
import { startLesson } from "./lesson.mjs";
import { startStage } from "./stage.mjs";
import { startSweep } from "./sweep.mjs";
import { startToolbar } from "./toolbar.mjs";
import { startGhost } from "./tools.mjs";

export function startClassroom() {
  startGhost();
  startSweep();
  startStage();
  startKeys();
  startToolbar();
  startLesson();
}
