"""The pinned scenarios and the setting on the sliders: drawn together, and in a table of differences."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from dash import html

from waitfront.core import Metric, Outcome, Result, WaitfrontError, specs
from waitfront.figures.scenarios import Curve, scenarios_figure

from ...frame.link import ON_THE_SLIDERS
from ...frame.page import Chart, Content, Scenario, Setting, View
from ...frame.wording import aside, metric_heading, sentence, strong, table
from .choices import COST_HEADING, cost_cell, sources
from .profile import Review, meets


def draw(review: Review, setting: Setting[Any]) -> View:
    if not setting.pins:
        return View(
            aside("Nothing is pinned yet. Pin this setting, move a slider, and see the two together.")
        )
    scenarios = [replace(pin, inputs=review.aimed_as(pin.inputs, setting.inputs)) for pin in setting.pins]
    if not any(review.is_same(pin.inputs, setting.inputs) for pin in scenarios):
        scenarios.append(Scenario(0, ON_THE_SLIDERS, setting.inputs))
    outcomes = [review.outcome(each.inputs) for each in scenarios]
    metrics = list(dict.fromkeys(m for each in scenarios for m in review.metrics(each.inputs)))
    chart, curves = review.chart(setting.inputs), list[tuple[int, str, Curve]]()
    for each in () if review.on_file else scenarios:  # the curves are of the sliders' traffic
        with suppress(WaitfrontError):  # the table says why
            curves.append((each.slot, each.name, chart.curve(each.inputs)))
    figure = scenarios_figure(curves, chart.x, chart.y, chart.reach)
    notes = [
        _differences(review, scenarios, outcomes, metrics),
        *(
            aside(_quoted(each), ": ", outcome.message)
            for each, outcome in zip(scenarios, outcomes, strict=True)
            if isinstance(outcome, WaitfrontError)
        ),
        *_former_targets(review, setting),
        aside("The table leaves out the inputs that are the same in all of them. ", sources(outcomes)),
    ]
    shown = [Chart("scenarios", chart.title, figure, wide=True)] if figure["data"] else []
    asked = [each for each in outcomes if isinstance(each, Result)]
    return View(_summary(scenarios, outcomes, metrics[:2]), shown, notes, asked=asked)


def _former_targets(review: Review, setting: Setting[Any]) -> list[Content]:
    """Where the review has no target, those that scenarios were pinned with are at least named."""
    return [
        aside(_quoted(pin), f" was pinned with a target that is not set now: {'; '.join(words)}.")
        for pin in setting.pins
        if not review.targets(review.aimed_as(pin.inputs, setting.inputs))
        and (words := [target.words() for target in review.targets(pin.inputs)])
    ]


def _quoted(scenario: Scenario) -> str:
    return f"“{scenario.name}”"


def _summary(
    scenarios: Sequence[Scenario], outcomes: Sequence[Outcome], metrics: Sequence[Metric]
) -> Content:
    if len(scenarios) == 1:
        return sentence(
            _quoted(scenarios[0]), " is pinned. Move a slider to compare another setting with it."
        )
    parts: list[Content] = []
    for metric in metrics:
        values = [(metric.of(outcome), each) for each, outcome in zip(scenarios, outcomes, strict=True)]
        known = sorted(
            ((value, each) for value, each in values if value is not None), key=lambda pair: pair[0]
        )
        if len(known) < 2:
            continue
        (low, least), (high, most) = ((metric.show(value), each) for value, each in (known[0], known[-1]))
        if low == high:
            parts += [f"{metric.label}: ", strong(low, "ink"), " in each. "]
        else:
            parts += [f"{metric.label}: from ", strong(low, "ink"), " in ", _quoted(least)]
            parts += [" to ", strong(high, "ink"), " in ", _quoted(most), ". "]
    return sentence(*parts or ["Fewer than two of these have an answer; the reasons are below."])


def _differences(
    review: Review, scenarios: Sequence[Scenario], outcomes: Sequence[Outcome], metrics: Sequence[Metric]
) -> Content:
    given = [each.inputs.model_dump(mode="json") for each in scenarios]
    rows: list[list[Content]] = [
        [spec.title, *(spec.in_words(values[name]) for values in given)]
        for name, spec in specs(scenarios[0].inputs.__class__).items()
        if any(values[name] != given[0][name] for values in given)
    ]
    rows += [
        [
            html.Strong(metric_heading(metric, given[-1])),
            *(strong(metric.cell(outcome), "ink") for outcome in outcomes),
        ]
        for metric in metrics
    ]
    if any(targets := [review.targets(each.inputs) for each in scenarios]):
        met = (meets(its, outcome) if its else "–" for its, outcome in zip(targets, outcomes, strict=True))
        rows.append(["Meets the target", *met])
    costs = [review.cost_per_hour(each.inputs) for each in scenarios]
    rows += [[COST_HEADING, *map(cost_cell, costs)]] if costs[0] is not None else []
    return table(["Scenario", *(each.name for each in scenarios)], rows)
