"""The paper's tables and figure as presets, with the printed values beside recomputed ones."""

from typing import Any

from dash import html

from waitfront import lps
from waitfront.core.results import Result, rows
from waitfront.figures.lps.curves import paper_figure

from ...features import check
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Setting, View, theory_panel
from ...frame.wording import aside, sentence, strong, table
from .inputs import METRICS, LpsInputs

_HEAD = (
    "Case (click to load it)",
    "Measure",
    "Approximation, as printed",
    strong("Approximation, recalculated", "formula"),
    "Simulation, as printed",
    strong("Exact", "exact"),
    strong("Simulation here", "simulated"),
)


@theory_panel(
    "paper",
    "Do the paper’s own numbers hold up?",
    intro="From Zhang and Zwart, “Steady state approximations of limited processor sharing queues in heavy "
    "traffic”. Times are in multiples of the average size.",
    controls=("exhibit",),
    reads=("seed", "jobs"),
    keeps=(check.RUN,),
)
def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    paper = lps.paper(exhibit=inputs.exhibit)
    entries, facts = rows(paper.tables["entries"]), paper.diagnostics
    lines, estimates = [], []
    for name, case in facts["cases"].items():
        params = lps.SimulationParams(**case, seed=inputs.seed, jobs=inputs.jobs)
        estimate = check.simulated(setting, "lps", params)
        estimates += [estimate] if estimate else []
        load = set_button(name, case | {"exhibit": inputs.exhibit}, reset=True)
        for place, entry in enumerate(each for each in entries if each["case"] == name):
            lines.append(["" if place else load, *_cells(entry, estimate)])
    notes = [
        table(_HEAD, lines),
        *map(aside, facts["remarks"]),
        aside(
            "To fill the last column, load a case and simulate it. ",
            html.A("Run the simulation", href="#check"),
            ".",
        ),
    ]
    drawn = []
    if "formula" in paper.tables:
        drawn.append(Chart("figure-2", "Figure 2, recomputed", paper_figure(paper, estimates), wide=True))
    return View(sentence(facts["setting"], _verdict(entries)), drawn, notes, asked=[paper, *estimates])


def _verdict(entries: list[dict[str, Any]]) -> str:
    printed = [entry["misprinted"] for entry in entries if entry["printed_formula"]]
    if any(printed):
        return f" Of the {len(printed)} printed approximations, {sum(printed)} are wrong."
    return " The printed approximations are right to the last digit." if printed else ""


def _cells(entry: dict[str, Any], estimate: Result | None) -> list[Content]:
    seen = estimate.metrics[entry["metric"]] if estimate else None
    printed = _as_printed(entry["printed_formula"])
    return [
        METRICS[entry["metric"]].label,
        strong(f"{printed} (wrong)") if entry["misprinted"] else printed,
        _as_printed(entry["formula"]),
        _as_printed(entry["printed_simulation"], entry["printed_half_width"]),
        _as_printed(entry["exact"]),
        _as_printed(seen.value, seen.high and seen.high - seen.value) if seen else "–",
    ]


def _as_printed(*value_and_half_width: float | None) -> str:
    """With the paper's four decimals, so that the two can be compared digit by digit."""
    return " ± ".join(f"{each:.4f}" for each in value_and_half_width if each is not None) or "–"
