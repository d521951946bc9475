// A published file's entry point.
import { fitSliders } from "../../frame/controls.mjs";
import { find, make } from "../../frame/dom.mjs";
import { on } from "../../frame/events.mjs";
import { outdateAll } from "../../frame/panels.mjs";
import { link } from "../../frame/setting.mjs";
import { startPage } from "../../start.mjs";
import { contents, unpackContents, unpacked } from "./contents.mjs";
import { exhibitInUse, here, tracksOf } from "./no_server.mjs";

/** @type {import("./contents.mjs").Exhibit | undefined} */
let shown;

/** Two steps of a lesson may have one setting, and yet other sliders and other charts. */
function followSetting() {
  const exhibit = exhibitInUse();
  find(".live-link").setAttribute("href", link());
  if (!exhibit || exhibit === shown) return;
  shown = exhibit;
  find(".fixed-inputs").innerHTML = exhibit.about;
  fitSliders(tracksOf(exhibit), {});
  outdateAll();
}

await unpackContents();
const { pathname } = here();
// As on the live site, each page is loaded afresh. The page that is left must not act on the new address.
window.addEventListener("popstate", (event) => {
  if (here().pathname === pathname) return;
  event.stopImmediatePropagation();
  location.reload();
});

const isOutline = pathname === "/lessons";
if (!isOutline) document.head.append(make("script", {}, await unpacked("#plotly")));
find("#page > main").outerHTML = contents.pages[pathname];
document.body.classList.toggle("sheet", isOutline);
if (!isOutline) {
  on("setting", followSetting, { first: true });
  startPage([followSetting]);
}
