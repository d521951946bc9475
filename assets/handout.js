// The handout's charts, as images, which fit any paper or screen without being drawn again.
(async () => {
  document.getElementById("print").addEventListener("click", () => print());
  for (const place of document.querySelectorAll("[data-figure]")) {
    const src = await Plotly.toImage(JSON.parse(place.dataset.figure), { format: "svg", width: 600, height: 400 });
    place.append(Object.assign(new Image(), { src, alt: "" }));
  }
})();
