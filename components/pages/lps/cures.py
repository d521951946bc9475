"""The retry storm: the tab's surge among clients who time out, and the four cures on the same arrivals."""

import math
from typing import Any

from dash import html

from waitfront import Busy, WaitfrontError, catalog, lps
from waitfront.core import MOST_JOBS, Outcome, Result, number, percent, rows, say
from waitfront.figures.lps.storm import cures_figure, storm_figure

from ...features.over_time.shapes import Surge, surge_of
from ...features.over_time.telling import worst
from ...frame.controls import set_button
from ...frame.page import Chart, Content, Setting, View, panel
from ...frame.wording import aside, notice, sentence, strong, table
from .inputs import METRICS, LpsInputs, to_comparison_params

_AS_IT_IS = "Today’s setting"
_ABOUT_RUNS = (
    "A run is one simulation of the surge, from an empty start. It has not recovered if, at its end, under "
    "half as many new {jobs} would succeed as on an idle service. The charts and the shares of {jobs} are "
    "averages over all runs."
)
# An ending with a chance of 2% shows up in 250 runs over 99% of the time. If a rare one does show up, 1,000
# runs give its share to about half a percentage point (one standard error).
_RUNS, _RUNS_IF_RARE = 250, 1000
_FEWEST_RUNS, _MOST_ARRIVALS = 33, 20_000_000  # heavy traffic gets fewer runs, so that the wait stays short
_LAST_PART = 0.1  # of the profile, which stands for how it ends
_RECOVERED = 0.9  # of the success before the surge


@panel("cures", "Do retries turn a surge into an outage?", tab="time", report="sliders")
def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    if inputs.timeout is None or not inputs.rate:
        clients = {"timeout": float(f"{40 * inputs.mean_service:.2g}"), "retries": 2}
        clients["retry_delay"] = float(f"{10 * inputs.mean_service:.2g}")
        offer = set_button("Add a timeout and 2 retries", clients) if inputs.rate else None
        return View(
            aside("Clients that time out and retry can turn a short surge into a lasting outage. ", offer)
        )
    surge, cures = (
        surge_of("lps", inputs, to_comparison_params(inputs)),
        {_AS_IT_IS: dict[str, Any](), **_cures(inputs)},
    )
    outcomes = {name: _simulate_surge(surge, inputs.replace(**changes)) for name, changes in cures.items()}
    courses = {name: each for name, each in outcomes.items() if isinstance(each, Result)}
    own = outcomes[_AS_IT_IS]
    if isinstance(own, Busy):
        return View(sentence("Simulating the surge, and its cures on the same arrivals…"))
    drawn = []
    if isinstance(own, Result):
        drawn.append(Chart("storm", "What clients send, and what is answered in time", storm_figure(own)))
    if courses:
        drawn.append(Chart("cures", "Each cure, on the same arrivals", cures_figure(courses)))
    lines = [
        [set_button(name, changes) if changes else name, *_cells(outcomes[name])]
        for name, changes in cures.items()
    ]
    succeed = (say(f"{{Jobs}} that succeed {when}") for when in ("at the worst moment", "in total"))
    head = ["Cure", METRICS["unrecovered_probability"].label, *succeed]
    notes = [table(head, lines), aside(say(_ABOUT_RUNS))]
    lead = _outcome(own) if isinstance(own, Result) else notice(own.message)
    return View(lead, drawn, notes, asked=list(courses.values()))


def _cures(inputs: LpsInputs) -> dict[str, dict[str, Any]]:
    """Those that the setting lacks. The queue limit keeps a full queue's wait under half the timeout."""
    cures: dict[str, dict[str, Any]] = {}
    if inputs.retries:
        cures["No retries"] = {"retries": 0}
    if inputs.retries and (inputs.retry_budget is None or inputs.retry_budget > 0.1):
        cures["A retry budget of 0.1"] = {"retry_budget": 0.1}
    if not inputs.cancel:
        cures["Cancel on timeout"] = {"cancel": True}
    if inputs.limit and inputs.timeout:
        each_finishes = lps.speed(inputs)["capacity"] / inputs.replicas / inputs.mean_service
        places = min(max(int(each_finishes * inputs.timeout / 2) - inputs.limit, 0), 1_000_000)
        places -= places % 5 * (places > 10)
        if inputs.queue_limit is None or inputs.queue_limit > places:
            cures[f"A queue limit of {places:,}"] = {"queue_limit": places}
    return cures


def _simulate_surge(surge: Surge, inputs: LpsInputs) -> Outcome:
    """Simulate the surge from an empty start, since a warm-up's length would differ from cure to cure."""
    params = to_comparison_params(inputs)
    try:
        question = surge.question(params, "simulate")
    except WaitfrontError as refusal:
        return refusal
    arrivals = sum(
        step["duration"] * step.get("load", params.load) / step.get("mean_service", params.mean_service)
        for step in surge.steps(params)
    )

    def simulate(runs: int) -> Outcome:
        each = max(math.ceil(arrivals), 1)
        jobs = max(min(runs * each, _MOST_ARRIVALS), _FEWEST_RUNS * each)
        return catalog.attempt("lps", "transient", question, start="empty", jobs=min(jobs, MOST_JOBS))

    outcome = simulate(_RUNS)
    is_rare = 0 < (METRICS["unrecovered_probability"].of(outcome) or 0) < 0.5
    if is_rare and isinstance(longer := simulate(_RUNS_IF_RARE), Result):  # else it is still on its way
        return longer
    return outcome


def _outcome(course: Result) -> Content:
    if unrecovered := lps.describe_unrecovered(course):
        finding, evidence = unrecovered
        return sentence(strong(finding, "ink"), f" {evidence}")
    ending = _at_the_end(course, "success_probability")
    opening = course.tables["steps"]["success_probability"][0]
    if ending is None or opening is None:
        return sentence(say("Too few {jobs} arrive to tell how it ends."))
    succeed = [strong(percent(ending, 0)), say(" of {jobs} succeed")]
    if ending >= _RECOVERED * max(opening, 0.5):
        recovers = f"It recovers in all {course.diagnostics['replications']:,} simulated runs. "
        return sentence(strong(recovers, "ink"), "At the end, ", *succeed, ".")
    sent = number(_at_the_end(course, "attempt_rate") or 0)
    return sentence(
        strong(say("Many {jobs} still fail. "), "ink"),
        say(f"At the end, clients send {sent} attempts {{per_time}} and "),
        *succeed,
        ".",
    )


def _cells(outcome: Outcome) -> list[Content]:
    if not isinstance(outcome, Result):
        return ["…" if isinstance(outcome, Busy) else html.Span("no answer", title=outcome.message)] * 3
    shares = worst(outcome, "success_probability"), outcome.get("success_probability")
    runs = outcome.diagnostics["replications"]
    unrecovered = f"{round(outcome['unrecovered_probability'] * runs):,} of {runs:,}"
    return [unrecovered, *("–" if share is None else percent(share, 0) for share in shares)]


def _at_the_end(course: Result, column: str) -> float | None:
    timeline = rows(course.tables["timeline"])
    last = [row[column] for row in timeline if row["end"] > (1 - _LAST_PART) * timeline[-1]["end"]]
    known = [cell for cell in last if cell is not None]
    return sum(known) / len(known) if known else None
