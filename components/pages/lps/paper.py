"""The paper's tables and figure as presets, with the printed values beside recomputed ones."""

import numpy as np

from waitfront.figures import charts
from waitfront.models.lps.formula import against_load
from waitfront.models.lps.params import LpsParams, SimulationParams
from waitfront.results import Result

from ...features import check
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, sentence, strong, table
from .inputs import LpsInputs
from .printed import EXHIBITS, Case, Entry
from .two_ways import CHECK_LINK, TwoWays, two_ways

_MEASURES = {
    "delay_probability": "Chance of waiting",
    "mean_number": "Jobs present",
    "mean_wait": "Wait",
    "mean_time_in_service": "Time in service",
    "service_stretch": "Stretch in service",
    "mean_response": "Response",
}
_HEAD = (
    "Case (click to load it)",
    "Measure",
    "Formula, printed",
    strong("Formula, recomputed", "formula"),
    "Simulation, printed",
    strong("Exact chain", "exact"),
    strong("Simulation here", "simulated"),
)


def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    exhibit = EXHIBITS[inputs.exhibit]
    rows, agreements, estimates = [], [], []
    for case in exhibit.cases:
        params = SimulationParams(**case.inputs, seed=inputs.seed, jobs=inputs.jobs)
        both, estimate = two_ways(params), check.simulated(setting, "lps", params)
        estimates += [estimate] if estimate else []
        load = set_button(case.name, case.inputs | {"exhibit": inputs.exhibit}, reset=True)
        for entry in case.entries:
            rows.append([load if entry is case.entries[0] else "", *_cells(entry, both, estimate)])
            agreements += [_reproduces(entry, both)] if entry.formula else []
    wrong = agreements.count(False)
    verdict = f" Of the {len(agreements)} printed formula values, {wrong} are wrong." if wrong else ""
    if agreements and not wrong:
        verdict = " The printed formula values are right to the last digit."
    notes = [
        table(_HEAD, rows),
        *map(aside, exhibit.remarks),
        aside("Load a case and it fills the last column once simulated. ", CHECK_LINK, "."),
    ]
    drawn = [_figure_2(exhibit.cases[0], estimates)] if inputs.exhibit == "figure2" else []
    return View(sentence(exhibit.setting, verdict), drawn, notes)


def _reproduces(entry: Entry, both: TwoWays) -> bool:
    return both.formula is not None and round(both.formula[entry.metric], 4) == entry.formula


def _cells(entry: Entry, both: TwoWays, estimate: Result | None) -> list[Content]:
    printed: Content = "–"
    if entry.formula:
        printed = (
            f"{entry.formula:.4f}" if _reproduces(entry, both) else strong(f"{entry.formula:.4f} (wrong)")
        )
    formula, exact = (f"{each[entry.metric]:.4f}" if each else "–" for each in (both.formula, both.exact))
    seen = estimate.metrics[entry.metric] if estimate else None
    ours = (seen.value, (seen.high or 0) - seen.value) if seen else None
    theirs, here = ("{:.4f} ± {:.4f}".format(*each) if each else "–" for each in (entry.simulated, ours))
    return [_MEASURES[entry.metric], printed, formula, theirs, exact, here]


def _figure_2(case: Case, estimates: list[Result]) -> Chart:
    loads = np.linspace(0.05, 0.95, 91)
    means = against_load(LpsParams(**case.inputs), loads)
    traces = [charts.line("Formula", loads, means.wait + means.in_service, charts.FORMULA, "dash")]
    for estimate in estimates:
        if seen := estimate.metrics["mean_response"]:
            place = [estimate.inputs["load"]], [seen.value]
            traces.append(
                charts.points("Simulated", *place, charts.SIMULATED, error_y=charts.error_bars(seen))
            )
    response = charts.axis("Mean response ÷ mean size", rangemode="tozero", hoverformat=".3r")
    figure = charts.figure(traces, charts.axis("Load", (0, 1)), response, showlegend=True)
    return Chart("figure-2", "Figure 2, recomputed", figure, wide=True)


PANEL = Panel(
    "paper",
    "Do the paper’s own numbers hold up?",
    draw,
    intro="From Zhang and Zwart, “Steady state approximations of limited processor sharing queues in heavy "
    "traffic”. Times are in mean job sizes.",
    controls=("exhibit",),
    reads=("seed", "jobs"),
    keeps=(check.RUN,),
    folded=True,
    tab="theory",
    report="recommended",
)
