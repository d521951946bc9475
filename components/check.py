"""The Monte Carlo check, for any model: formula, exact chain and simulation side by side, with a verdict."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html

from waitfront import catalog
from waitfront.errors import Unstable, WaitfrontError
from waitfront.params import Params
from waitfront.results import Estimate, Result
from waitfront.sampling.replicate import Simulator
from waitfront.sampling.verdict import distances, judge

from . import jobs
from .page import Content, Panel, Setting, View
from .wording import aside, notice, number, percent, strong, table

MEMORY = "check"


@dataclass(frozen=True)
class Row:
    metric: str
    label: str
    is_share: bool = False

    def show(self, value: float) -> str:
        return percent(value, 2) if self.is_share else number(value, 3)

    def cell(self, estimate: Estimate | None) -> Content:
        if estimate is None:
            return "–"
        if estimate.low is None or estimate.high is None:
            return self.show(estimate.value)
        interval = f" ({self.show(estimate.low)} to {self.show(estimate.high)})"
        return [self.show(estimate.value), html.Small(interval)]


def check_panel(
    model: str,
    rows: Sequence[Row],
    intro: Content,
    controls: tuple[str, ...] = (),
    formula_name: str = "Formula",
    to_model: Callable[[Any], Params] = lambda inputs: inputs,
    exact_of: Callable[[Setting[Any]], Result | WaitfrontError] | None = None,
    remembers: tuple[str, ...] = (),
) -> Panel:
    """`to_model` turns the page's inputs into the model's, where they differ.

    A page whose exact chain may be a job supplies it by `exact_of`, and names the job's key in `remembers`.
    """

    def draw(setting: Setting[Any]) -> View:
        params = to_model(setting.inputs)
        job = jobs.follow(setting, MEMORY, model, "simulate", params, "Run the check")
        formula = _attempt(model, "formula", params)
        exact = exact_of(setting) if exact_of else _attempt(model, "exact", params)
        if isinstance(exact, Unstable):
            why = notice("There is nothing to check. ", exact.message)
            return View(job.bar if job.active else None, notes=why, memory=job.memory, poll=job.active)
        notes = [
            _verdict(model, job.result, exact) if job.result and job.done else None,
            comparison(rows, formula_name, formula, exact, job.result),
            *(aside(refused.message) for refused in (formula, exact) if isinstance(refused, WaitfrontError)),
            *(aside(warning) for warning in (job.result.warnings if job.result and job.done else ())),
        ]
        return View(job.bar, notes=notes, memory=job.memory, poll=job.active)

    return Panel(
        "check",
        "Check it by simulation",
        draw,
        intro,
        (*controls, "seed", "jobs"),
        remembers=(MEMORY, *remembers),
    )


def simulated(setting: Setting[Any], model: str, params: Params) -> Result | None:
    """The check's estimate so far, for a chart in a panel that remembers `MEMORY`."""
    return jobs.result_so_far(setting, MEMORY, model, "simulate", params)


def _attempt(model: str, method: str, params: Params) -> Result | WaitfrontError:
    try:
        return catalog.answer(model, method, params)
    except WaitfrontError as refusal:
        return refusal


def _verdict(model: str, estimate: Result, exact: Result | WaitfrontError) -> html.P:
    size = "{jobs:,} arrivals in {replications} independent runs".format_map(estimate.diagnostics)
    if not isinstance(exact, Result):
        return html.P(f"Simulated {size}. There is no exact chain to compare with.", className="verdict")
    simulator = catalog.find(model, "simulate").answer
    assert isinstance(simulator, Simulator)
    verdict = judge(estimate, exact, simulator.headline)
    gap = f"The largest gap is {number(max(distances(estimate, exact).values(), default=0))} standard errors"
    headline, detail = {
        "agrees": ("The simulation agrees with the exact chain.", f"{gap}, which chance explains ({size})."),
        "disagrees": ("The simulation disagrees with the exact chain.", f"{gap}: more than chance ({size})."),
        "too short to tell": ("The run is too short to tell.", f"Simulate more than these {size}."),
    }[verdict]
    return html.P([html.Strong(headline), " ", detail], className=f"verdict {verdict.split()[0]}")


def comparison(rows: Sequence[Row], formula_name: str, *answers: Result | WaitfrontError | None) -> html.Div:
    def cells(row: Row) -> list[Content]:
        formula, exact, estimate = (
            each.metrics.get(row.metric) if isinstance(each, Result) else None for each in answers
        )
        error = (
            f"{formula.value / exact.value - 1:+.1%}" if formula and exact and exact.value > 1e-300 else "–"
        )
        return [row.label, row.cell(formula), row.cell(exact), row.cell(estimate), error]

    head = [
        "Measure",
        strong(formula_name, "formula"),
        strong("Exact chain", "exact"),
        strong("Simulation (95% interval)", "simulated"),
        f"{formula_name}’s own error",
    ]
    return table(head, map(cells, rows))
