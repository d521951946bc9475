"""The Monte Carlo check, for any model: formula, exact chain and simulation side by side, with a verdict."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html

from waitfront import catalog
from waitfront.errors import Busy, Unstable, WaitfrontError
from waitfront.figures.closing_in import closing_in
from waitfront.params import MOST_JOBS, Params
from waitfront.results import Estimate, Result
from waitfront.sampling.replicate import Simulator
from waitfront.sampling.verdict import distances, judge

from ..frame import background as jobs
from ..frame.controls import set_button
from ..frame.page import Chart, Content, Panel, Setting, View
from ..frame.wording import aside, notice, number, percent, strong, table

MEMORY, EXACT_MEMORY = "check", "check-exact"
_LEFT_TO_A_JOB = "The exact chain is large here, so the check solves it in the background too."
_NO_CHAIN = "There is no exact chain to compare with."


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
    is_slow: Callable[[Any], bool] = lambda params: False,
) -> Panel:
    """`to_model` turns the page's inputs into the model's, where they differ.

    Where `is_slow` says that the exact chain would hold up the page, the button runs it as a job too.
    """

    def draw(setting: Setting[Any]) -> View:
        params = to_model(setting.inputs)
        job = jobs.follow(setting, MEMORY, model, "simulate", params, "Run the check")
        formula, solving = _attempt(model, "formula", params), jobs.Followed(None)
        exact: Result | WaitfrontError
        if is_slow(params):
            solving = jobs.follow(setting, EXACT_MEMORY, model, "exact", params, "Run the check")
            exact = solving.result or solving.refusal or Busy(_LEFT_TO_A_JOB)
        else:
            exact = _attempt(model, "exact", params)
        memory, active = job.memory | solving.memory, job.active or solving.active
        if isinstance(exact, Unstable):
            why = notice("There is nothing to check. ", exact.message)
            return View(job.bar if job.active else None, notes=why, memory=memory, poll=active)
        final = job.result if job.done else None
        lead = [solving.bar if solving.active and final else job.bar, final and _verdict(model, final, exact)]
        notes = [
            comparison(rows, formula_name, formula, exact, job.result),
            *(aside(refused.message) for refused in (formula, exact) if isinstance(refused, WaitfrontError)),
            *(aside(warning) for warning in (final.warnings if final else ())),
        ]
        return View(lead, _charts(rows, job.result, exact), notes, memory, active)

    run_controls = (*controls, "seed", "jobs", "precision")
    return Panel(
        "check", "Check it by simulation", draw, intro, run_controls, remembers=(MEMORY, EXACT_MEMORY)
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
    facts = estimate.diagnostics
    stop = "on reaching the wanted precision" if facts["stopped_by"] == "precision" else "at its budget"
    size = (
        f"It stopped {stop}, after {facts['jobs']:,} arrivals in {facts['replications']:,} independent runs."
    )
    if not isinstance(exact, Result):
        lack = "The verdict waits for the exact chain." if isinstance(exact, Busy) else _NO_CHAIN
        return html.P(f"The simulation is done. {size} {lack}", className="verdict")
    simulator = catalog.find(model, "simulate").answer
    assert isinstance(simulator, Simulator)
    verdict = judge(estimate, exact, simulator.headline)
    gap = f"The largest gap is {number(max(distances(estimate, exact).values(), default=0))} standard errors"
    doubt = (
        "The queue had no time to forget its empty start" if facts["too_short"] else "The intervals are wide"
    )
    headline, detail = {
        "agrees": ("The simulation agrees with the exact chain.", f"{gap}, which chance explains."),
        "disagrees": ("The simulation disagrees with the exact chain.", f"{gap}: more than chance explains."),
        "too short to tell": ("The run is too short to tell.", f"{doubt}."),
    }[verdict]
    longer = max(facts["jobs_needed"], 10 * facts["jobs"])
    offer = verdict == "too short to tell" and longer <= MOST_JOBS
    cure: list[Content] = [" ", set_button(f"Allow {longer:,} arrivals", {"jobs": longer})] if offer else []
    return html.P(
        [html.Strong(headline), f" {detail} {size}", *cure], className=f"verdict {verdict.split()[0]}"
    )


def _charts(rows: Sequence[Row], estimate: Result | None, exact: Result | WaitfrontError) -> list[Chart]:
    """One for each headline metric in the table."""
    trails = estimate.diagnostics.get("trail", {}) if estimate else {}
    known = exact.metrics if isinstance(exact, Result) else {}
    drawn = []
    for row in rows:
        if trail := trails.get(row.metric):
            target = known.get(row.metric)
            figure = closing_in(trail, target.value if target else None, row.label, row.is_share)
            drawn.append(Chart(f"closing-{row.metric}", f"{row.label}, as the run goes on", figure))
    return drawn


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
