// Gives every chart its SVG, PNG and CSV buttons, and every panel the code that reproduces it. They are
// added here rather than laid out in Dash, where each component would slow every redraw.
import { button, find, findAll, make, openDialog } from "../../frame/dom.mjs";
import { download } from "../../frame/download.mjs";
import { escaped } from "../../frame/figure/marks.mjs";
import { nameOf, picture, plotOf } from "../../frame/plots.mjs";
import { allPanels } from "../../frame/showing.mjs";
import { ask, codeBlock, statusLine, withStatus } from "./actions.mjs";
import { csv } from "./csv.mjs";

const SIZE = { width: 1000, height: 560 };
const TITLE_LINE = 120; // characters

/** @type {(chart: HTMLElement, format: string) => Promise<void>} */
async function exportChart(chart, format) {
  const [plot, name] = [plotOf(chart), `${nameOf(chart)}.${format}`];
  if (!plot) throw new Error("The chart is still being drawn; try again in a moment.");
  if (format === "csv") return download(name, csv(plot), "text/csv");
  const invitation = chart.querySelector(".invitation")?.textContent ?? "";
  const caption = find("figcaption", chart).textContent.replace(invitation, "");
  const lines = caption.match(new RegExp(`\\S.{0,${TITLE_LINE}}(?=\\s|$)|\\S+`, "g")) ?? [];
  const text = lines.map(escaped).join("<br>");
  const { margin, _size } = plot._fullLayout;
  const layout = {
    ...plot.layout,
    title: { text, font: { size: 14 }, x: 0.01, xanchor: "left", y: 1, yanchor: "top", pad: { t: 18 } },
    margin: { ...margin, t: 24 + 19 * lines.length + _size.t, b: margin.b + 10 },
    paper_bgcolor: getComputedStyle(chart).getPropertyValue("--card"),
  };
  const address = await picture(
    { data: plot.data, layout },
    { format, ...SIZE, scale: format === "png" ? 2 : 1 },
  );
  const file = await (await fetch(address)).blob();
  download(name, file, file.type);
}

/** @type {(chart: HTMLElement, more: HTMLElement[]) => HTMLElement} */
function exportButtons(chart, more) {
  const line = statusLine();
  const buttons = ["SVG", "PNG", "CSV"].map((label) => {
    const save = withStatus(line, () => exportChart(chart, label.toLowerCase()));
    return button(label, save, { ariaLabel: `Download this chart as ${label}` });
  });
  return make("div", { className: "exports" }, line, ...more, ...buttons);
}

/** @param {object} question */
async function showCode(question) {
  const body = make("div");
  openDialog("Reproduce this view", body).className = "code";
  await withStatus(body, async () => {
    body.textContent = "Asking…";
    const { note, python, command } = await ask("code", question);
    return [
      make("p", { className: "aside" }, note),
      ...codeBlock("Python call", python),
      ...codeBlock("Command", command),
    ];
  })();
}

/** @param {Record<string, string>} uploads what the traffic panels are reading */
export function startExports(uploads) {
  for (const panel of allPanels()) {
    const codeButton = () => button("Python and command", () => showCode({ panels: [panel.id], uploads }));
    // The first screen has no footer, so there the chart carries the panel's button.
    const isAnswer = panel.matches(".answer");
    if (!isAnswer && !panel.querySelector('[data-tools="report"]')) {
      panel.append(make("div", { className: "exports" }, codeButton()));
    }
    new MutationObserver(() => {
      for (const chart of findAll("[data-chart]:not(:has(.exports))", panel)) {
        chart.append(exportButtons(chart, isAnswer ? [codeButton()] : []));
      }
    }).observe(find(".charts", panel), { childList: true });
  }
}
