"""The check, for any model: approximation, exact answer and simulation side by side, with a verdict."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from dash import html

from waitfront import Busy, Unstable, WaitfrontError, catalog
from waitfront.core import MOST_JOBS, Estimate, Metric, Outcome, Params, Question, Result, RunParams, number
from waitfront.figures.events import closing_in
from waitfront.sampling.intervals import Verdict, distances, judge
from waitfront.sampling.replicate import DEFAULT_BUDGET, DEFAULT_PRECISION, Simulator

from ..frame import background
from ..frame.controls import controls as widgets
from ..frame.controls import set_button
from ..frame.page import Chart, Content, Panel, Setting, View
from ..frame.wording import aside, fold, metric_heading, notice, strong, table

RUN = "check"
_CLEAR_GAP = 3.5  # standard errors
_OF_THE_MODEL = "That checks the model’s arithmetic, not whether your own system behaves like the model."
_NO_CHAIN = "There is no exact answer to compare it with."


def check_panel(
    model: str,
    shown: Sequence[str],
    intro: Content,
    controls: tuple[str, ...] = (),
    to_model: Callable[[Any], Params] = lambda inputs: inputs,
) -> Panel:
    """`shown` names the metrics. `to_model` turns the page's inputs into the model's, where they differ."""
    rows = [catalog.MODELS[model].metrics[name] for name in shown]

    def draw(setting: Setting[Any]) -> View:
        params = to_model(setting.inputs)
        job = background.follow(setting, RUN, model, "simulate", params, "Run the check")
        formula, exact = (catalog.attempt(model, method, params) for method in ("formula", "exact"))
        if isinstance(exact, Unstable):
            why = notice("There is nothing to check. ", exact.message)
            return View(job.bar if job.active else None, notes=why, kept=job.kept, poll=job.active)
        final = job.result if job.done else None
        lead = [job.bar, final and _verdict(model, final, exact)]
        notes = [
            comparison(rows, formula, exact, job.result),
            *(aside(refused.message) for refused in (formula, exact) if isinstance(refused, WaitfrontError)),
            *(aside(warning) for warning in (final.warnings if final else ())),
        ]
        asked: list[Result | Question] = [each for each in (formula, exact) if isinstance(each, Result)]
        asked.append(background.question(model, "simulate", params))
        drawn = _charts(rows, job.result, exact) if job.result else []
        return View(lead, drawn, notes, job.kept, job.active, asked=asked)

    for_experts = fold("Simulation settings", widgets(RunParams, RunParams.model_fields))
    return Panel("check", "Check it by simulation", draw, intro, controls, keeps=(RUN,), tools=for_experts)


def simulated(setting: Setting[Any], model: str, params: Params) -> Result | None:
    """The check's estimate so far, for a chart in a panel that keeps `RUN`."""
    return background.result_so_far(setting, RUN, model, "simulate", params)


def differs(estimate: Result, exact: Result, metric: str) -> bool:
    """Whether a simulated metric is further from the exact one than chance explains."""
    return distances(estimate, exact)[metric] > _CLEAR_GAP


def _verdict(model: str, estimate: Result, exact: Outcome) -> html.P:
    facts = estimate.diagnostics
    stop = "once it was precise enough" if facts["stopped_by"] == "precision" else "at the most allowed"
    size = (
        f"It stopped {stop}, after {facts['jobs']:,} arrivals in {facts['replications']:,} independent runs."
    )
    if not isinstance(exact, Result):
        return unjudged(size, is_waiting=isinstance(exact, Busy))
    simulator = catalog.find(model, "simulate").answer
    assert isinstance(simulator, Simulator)
    verdict = judge(estimate, exact, simulator.headline)
    if verdict == "disagrees" and exact.kind == "approximation":
        why = f" The calculation only approximates this setting, so trust the simulation. {size}"
        return html.P([html.Strong("The simulation differs from the calculation."), why], className="verdict")
    # A short run cannot tell how long a good one must be, so the remedy runs until it is precise.
    most = max(10 * facts["jobs_needed"], 10 * facts["jobs"], DEFAULT_BUDGET)
    longer = {"jobs": min(most, MOST_JOBS), "precision": DEFAULT_PRECISION}
    offer = verdict == "too short to tell" and max(facts["jobs_needed"], 2 * facts["jobs"]) <= MOST_JOBS
    allow = set_button(f"Allow up to {longer['jobs']:,} arrivals", longer, action="run")
    cure: list[Content] = [" ", allow] if offer else []
    size += f" {_OF_THE_MODEL}" if verdict == "agrees" else ""
    return verdict_in_words(verdict, estimate, exact, size, *cure)


def unjudged(size: str, is_waiting: bool = False) -> html.P:
    """The note that replaces a verdict when there is no exact answer. `size` states the run's length."""
    lack = "The verdict is waiting for the exact answer." if is_waiting else _NO_CHAIN
    return html.P(f"The simulation is done. {size} {lack}", className="verdict")


def verdict_in_words(verdict: Verdict, estimate: Result, exact: Result, *more: Content) -> html.P:
    gap = number(max(distances(estimate, exact).values(), default=0))
    doubt = "cannot be trusted at this length" if estimate.diagnostics["too_short"] else "is too wide"
    detail = {
        "agrees": "Any difference is within its margin of error.",
        "disagrees": f"The largest gap is {gap} standard errors: more than chance explains.",
        "too short to tell": f"Its margin of error {doubt}.",
    }[verdict]
    is_short = verdict == "too short to tell"
    said = f"The run is {verdict}." if is_short else f"The simulation {verdict} with the exact answer."
    return html.P([html.Strong(said), f" {detail} ", *more], className=f"verdict {verdict.split()[0]}")


def _charts(rows: Sequence[Metric], estimate: Result, exact: Outcome) -> list[Chart]:
    """A chart for each headline metric in the table."""
    trails, drawn = estimate.diagnostics.get("trail", {}), []
    for row in rows:
        if trail := trails.get(row.name):
            title = f"{row.full_label(estimate.inputs)}, as the run goes on"
            drawn.append(Chart(f"closing-{row.name}", title, closing_in(trail, row.of(exact), row)))
    return drawn


def estimate_cell(metric: Metric, estimate: Estimate | None) -> Content:
    if estimate is None:
        return "–"
    if estimate.low is None or estimate.high is None:
        return metric.show(estimate.value, fine=True)
    value, low, high = (
        metric.show(each, fine=True) for each in (estimate.value, estimate.low, estimate.high)
    )
    return [value, html.Small(f" ({low} to {high})")]


def estimates_row(metric: Metric, inputs: Mapping[str, Any], *answers: Outcome | None) -> list[Content]:
    """The metric's heading, and its value in each answer with any interval."""
    estimates = (each.metrics.get(metric.name) if isinstance(each, Result) else None for each in answers)
    return [metric_heading(metric, inputs), *(estimate_cell(metric, each) for each in estimates)]


def comparison(
    rows: Sequence[Metric], formula: Outcome, exact: Outcome | None, run: Result | None
) -> html.Div:
    results = [each for each in (formula, exact, run) if isinstance(each, Result)]

    def cells(row: Metric) -> list[Content]:
        guess, truth = row.of(formula), row.of(exact) or 0
        error = f"{guess / truth - 1:+z,.1%}" if guess is not None and truth > 1e-300 else "–"
        return [*estimates_row(row, results[0].inputs if results else {}, formula, exact, run), error]

    head = [
        "Measure",
        strong("Approximation", "formula"),
        strong("Exact", "exact"),
        strong("Simulation (95% interval)", "simulated"),
        "The approximation’s error",
    ]
    known = [row for row in rows if any(row.name in each for each in results)]
    return table(head, map(cells, known or rows))
