"""The paper itself: its tables beside recomputed values, and the regime in which it becomes exact."""

from typing import Any

from dash import html

from waitfront import lps
from waitfront.core import Result, percent, rows
from waitfront.figures.lps.curves import paper_figure, regime_figure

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
    """Format a value ± its half-width to four decimals, to compare with the published table."""
    return " ± ".join(f"{each:.4f}" for each in value_and_half_width if each is not None) or "–"


@theory_panel(
    "regime",
    "When does the approximation become exact?",
    intro="The paper’s approximation is made for a large limit K and a load ρ near 1. Here both grow "
    "together, with θ = K(1 − ρ) held fixed, for your distributions and a server of constant speed.",
    controls=("slack",),
    reads=tuple(lps.RegimeParams.model_fields),
)
def draw_regime(setting: Setting[LpsInputs]) -> View:
    regime = lps.regime(setting.inputs.to(lps.RegimeParams))  # the intro says that the speed is constant
    drawn = [
        Chart(
            "regime-waiting", "The share that waits levels off", regime_figure(regime, "delay_probability")
        ),
        Chart("regime-response", "The time to finish grows in step with the limit K", regime_figure(regime)),
    ]
    return View(sentence(*_lead(regime)), drawn, [aside(each) for each in regime.warnings], asked=[regime])


def _lead(regime: Result) -> list[Content]:
    formula = regime.tables["formula"]
    first, last = formula["limit"][0], formula["limit"][-1]
    if "errors" not in regime.tables:
        chance = METRICS["delay_probability"].show(formula["delay_probability"][-1])
        return [f"The approximate chance of waiting at a limit of {last} is ", strong(chance, "formula"), "."]
    parts = [
        f"from {percent(round(errors[0], 4))} to {percent(round(errors[-1], 4))} "
        f"for {METRICS[name].lower_label}"
        for name, errors in regime.tables["errors"].items()
        if name in METRICS and max(errors[0], errors[-1]) > 1e-6
    ]
    if not parts:
        return ["Here the approximation is exact at every limit. Change a variability to see them differ."]
    return [f"From a limit of {first} to {last}, the approximation’s error goes {', and '.join(parts)}."]
