"""The report's first page, for someone who decides and does not model."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from dash import html

from waitfront.core.errors import Infeasible, Unstable, WaitfrontError
from waitfront.core.metrics import Metric
from waitfront.core.results import Outcome, Result
from waitfront.core.targets import Target
from waitfront.core.words import say
from waitfront.figures.charts import rule
from waitfront.figures.scenarios import scenarios_figure

from ...frame.page import Chart, Content, Setting, View
from ...frame.wording import metric_heading, notice, strong, table
from . import sensitivity
from .markup import static
from .profile import Advice, Review, meets
from .recommendation import assurance

_MOST_CHOICES = 6
_BASES = {
    "limit": "These numbers come from a published formula, which is an approximation.",
    "exact": "These numbers are exact for the model.",
    "estimate": "These numbers come from a simulation, so they have a small margin of error.",
}
_VERDICTS = {
    "agrees": "A separate simulation confirms the exact calculation.",
    "disagrees": "A separate simulation disagrees with the exact calculation: ask why before you act.",
    "too": "A separate simulation was too short to confirm them.",
    "": "A separate simulation was run too; the appendix sets its numbers beside these.",
    None: "No separate simulation has checked them.",
}


@dataclass(frozen=True)
class Summary:
    """A part that is None is left out."""

    question: Content
    recommendation: Content
    cost: Content = None
    alternatives: Content = None
    chart: Chart | None = None
    sureness: Content = None
    changes: Content = None


def by_model(review: Review, setting: Setting[Any], advised: Advice, check: View) -> Summary:
    """`setting` is the one on the sliders, and `check` the recommendation's simulation."""
    outcome = review.outcome(advised.inputs)
    question = [review.situation(setting.inputs), " ", aim(review.targets(advised.inputs))]
    choices = _alternatives(review, advised)
    chart = advised.chart if isinstance(advised.chart, Chart) else _chart(review, advised, setting.inputs)
    if not isinstance(outcome, Result):
        return Summary(question, advised.words, alternatives=choices, chart=chart)
    cost = advised.cost
    if advised.record and not cost:
        cost = [
            review.cost(setting.inputs, advised.inputs),
            " ",
            *_trade(review, setting.inputs, advised.inputs),
        ]
    sureness, changes = _sureness(outcome, check), _changes(review, setting, advised)
    verified = advised.record and assurance(review.model, review.to_design(setting.inputs))
    return Summary(question, [advised.words, verified], cost, choices, chart, sureness, changes)


def aim(targets: Sequence[Target]) -> str:
    return f"The target: {'; '.join(each.words() for each in targets)}." if targets else ""


def _trade(review: Review, current: Any, advised: Any) -> list[Content]:
    """What gets worse, and what better, than it is now."""
    before, after = review.outcome(current), review.outcome(advised)
    if isinstance(before, Unstable):
        return ["With today’s setting the queue grows without end."]
    moves: dict[bool, list[str]] = {True: [], False: []}
    for metric in review.metrics(advised)[:2]:
        old, new = metric.of(before), metric.of(after)
        if metric.better and old is not None and new is not None and metric.show(old) != metric.show(new):
            is_worse = (new > old) == (metric.better == "lower")
            moves[is_worse].append(f"{metric.lower_label}, from {metric.show(old)} to {metric.show(new)}")
    return [
        f"{'Worse' if is_worse else 'Better'} than today: {'; '.join(said)}. "
        for is_worse, said in moves.items()
        if said
    ]


def _alternatives(review: Review, advised: Advice) -> Content:
    metrics, targets = review.metrics(advised.inputs), review.targets(advised.inputs)
    choices = [(strong(advised.label, "ink"), advised.inputs), *advised.alternatives]
    rows = []
    for name, inputs in choices[:_MOST_CHOICES]:
        found = review.outcome(inputs)
        rows.append(
            [name, *(_cell(each, found) for each in metrics), *[meets(targets, found)] * bool(targets)]
        )
    headings = [metric_heading(each, vars(advised.inputs)) for each in metrics]
    return table(["Choice", *headings, *["Meets the target"] * bool(targets)], rows)


def _cell(metric: Metric, outcome: Outcome) -> str:
    return "overloaded" if isinstance(outcome, Unstable) else metric.cell(outcome)


def _chart(review: Review, advised: Advice, current: Any) -> Chart | None:
    """The recommendation and the current setting, on the curve of what else could be chosen."""
    frame = review.chart(advised.inputs) if advised.chart is None else advised.chart
    assert not isinstance(frame, Chart)
    shown = [(0, "Today’s setting", current)] * (not review.is_same(current, advised.inputs))
    curves = []
    for slot, name, inputs in [(2, advised.label, advised.inputs), *shown]:
        with suppress(WaitfrontError):
            curves.append((slot, name, frame.curve(inputs)))
    figure = scenarios_figure(curves, frame.x, frame.y, frame.reach)
    if not figure["data"]:
        return None
    for target in review.targets(advised.inputs):
        if target.metric.name in frame.measures:
            rule(figure, "xy"[frame.measures.index(target.metric.name)], target.bound)
    return Chart("choice", say(frame.for_a_decision), figure)


def _sureness(outcome: Result, check: View) -> list[Content]:
    found = re.search(r'class="verdict ?(\w*)"', static(check.notes))
    verdict = _VERDICTS[found[1] if found else None]
    basis = _BASES.get(outcome.kind, _BASES["limit"])
    return [
        html.P([basis, " ", strong(verdict, "ink") if found and found[1] == "disagrees" else verdict]),
        html.P("The model has not been checked against your own system. The appendix lists what it assumes."),
    ]


def _changes(review: Review, setting: Setting[Any], advised: Advice) -> Content:
    wrong_by = setting.options.wrong_by
    try:
        study = sensitivity.study(review, advised.inputs, wrong_by)
    except WaitfrontError as refusal:
        return notice(refusal.message)
    if not study.order:
        return html.P("None of the estimates changes the answer here.")
    weightiest = study.specs[study.order[0]]
    # A search by simulation is too long to repeat, and with no search there is no advice to change.
    is_quick = advised.record and advised.record.verified_by == "exact"
    again = _advised_again(review, setting.inputs, advised, weightiest.name, wrong_by) if is_quick else []
    lead = f"The estimate that matters most is {study.name_of(study.order[0])}. "
    return [html.P([lead, *again] if again else sensitivity.swing(study)), html.P(sensitivity.room(study))]


def _advised_again(review: Review, inputs: Any, advised: Advice, name: str, wrong_by: float) -> list[str]:
    now, advice = review.policy(advised.inputs), {}
    for side, factor in (("higher", 1 + wrong_by / 100), ("lower", 1 - wrong_by / 100)):
        try:
            moved = inputs.replace(**{name: getattr(inputs, name) * factor})
            then = review.policy(review.recommend(moved).inputs)
            advice[side] = (
                "the recommendation stays the same" if then == now else f"the recommendation becomes {then}"
            )
        except (Infeasible, Unstable):
            advice[side] = "no setting meets the targets"
        except WaitfrontError:
            continue
    if len(advice) > len({*advice.values()}):
        advice = {"higher or lower": advice["higher"]}
    return [f"If it is {wrong_by:g}% {side}, {said}. " for side, said in advice.items()]
