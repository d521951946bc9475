// The handout's entry point. Its charts are images, which fit any paper or screen without being drawn again.
import { declared, find, findAll, make } from "../../frame/dom.mjs";
import { withLook } from "../../frame/look.mjs";
import { picture } from "../../frame/plots.mjs";

find("#print").addEventListener("click", () => print());
for (const place of findAll("[data-figure]")) {
  const { look, previous, ...chart } = declared(place, "figure");
  const src = await picture(withLook(chart, look, previous), { format: "svg", width: 600, height: 380 });
  await place.appendChild(make("img", { src, alt: "" })).decode();
}
find("#drawing").remove();
find("#print").removeAttribute("disabled");
