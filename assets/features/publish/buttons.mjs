// The Publish buttons of a live page and of its lessons.
import { button, find, make } from "../../frame/dom.mjs";
import { page } from "../../frame/page.mjs";
import { bookmark, linkFromPath } from "../../frame/setting.mjs";
import { allPanels, isInSight, isShowing } from "../../frame/showing.mjs";
import { lessonTop } from "../classroom/lesson.mjs";
import { sliders } from "../classroom/sweep.mjs";
import { publishDialog } from "./dialog.mjs";

/** @param {Record<string, string>} uploads what the traffic panels are reading */
function publishPage(uploads) {
  // The sliders that every page shares, such as the growth, apply only to a log or a forecast.
  const isOnFile = document.body.dataset.marks?.includes("on-file");
  const offered = sliders().filter(({ name }) => isOnFile || !page().options.includes(name));
  const usual = [...page().mainSliders, "growth"];
  const boxes = offered.map(({ name }) =>
    make("input", { type: "checkbox", name, checked: usual.includes(name) }),
  );
  const labels = boxes.map((box, index) => make("label", {}, box, offered[index].ariaLabel ?? ""));
  const legend = make("legend", {}, "The sliders that its readers can move (one to three)");
  const panel = allPanels().find((each) => !each.matches(".answer") && isShowing(each) && isInSight(each));
  const order = () => {
    const chosen = boxes.filter((box) => box.checked).map((box) => [box.name, []]);
    if (!chosen.length) throw new Error("Tick at least one slider.");
    return { address: `${linkFromPath()}#${panel?.id ?? ""}`, sliders: Object.fromEntries(chosen), uploads };
  };
  publishDialog(
    "Publish this view",
    order,
    make("fieldset", { className: "report-choices" }, legend, make("div", {}, ...labels)),
  );
}

function publishLesson() {
  const lecture = make("p", { className: "aside" }, "To publish the whole lecture, go to ");
  lecture.append(make("a", { href: "/lessons" }, "the list of lessons"), ".");
  publishDialog(
    "Publish this lesson",
    () => ({ address: `/l/${encodeURIComponent(bookmark.lesson)}` }),
    lecture,
  );
}

/** @param {Record<string, string>} uploads */
export function startPublishButtons(uploads) {
  const open = () => (bookmark.lesson ? publishLesson() : publishPage(uploads));
  const title = "Save this as one HTML file whose sliders work with no server";
  find(".classroom-opener").before(button("Publish", open, { className: "publish-opener", title }));
  lessonTop().lastElementChild?.before(button("Publish", open, { className: "on-phones", title }));
}
