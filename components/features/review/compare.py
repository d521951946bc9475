"""The pinned scenarios and the setting on the sliders: drawn together, and in a table of differences."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from waitfront import trail
from waitfront.errors import WaitfrontError
from waitfront.fields import specs
from waitfront.figures import charts
from waitfront.results import Result

from ...frame.names import Verbatim, chart_text
from ...frame.page import Chart, Content, Scenario, Setting, View
from ...frame.wording import aside, sentence, strong, table
from .profile import Comparison, Curve, Measure, Outcome, Review, Target, input_in_words, meets, source

ON_THE_SLIDERS = "On the sliders"
# By slot; slot 0 is the setting on the sliders.
_STYLES = (
    (charts.CURRENT, "circle"),
    (charts.FORMULA, "square"),
    (charts.EXACT, "diamond"),
    (charts.SIMULATED, "triangle-up"),
    (charts.RIVAL, "cross"),
    (charts.SERIES[2], "star"),
    (charts.INK, "triangle-down"),
)


def draw(review: Review, setting: Setting[Any]) -> View:
    if not setting.pins:
        return View(
            aside("Nothing is pinned yet. Pin this setting, move a slider, and see the two together.")
        )
    scenarios = list(setting.pins)
    if all(pin.inputs != setting.inputs for pin in scenarios):
        scenarios.append(Scenario(0, ON_THE_SLIDERS, setting.inputs))
    outcomes = [review.outcome(each.inputs) for each in scenarios]
    measures = list(dict.fromkeys(m for each in scenarios for m in review.measures(each.inputs)))
    comparison = review.comparison(setting.inputs)
    with trail.recording():  # the curves' many points would bury the scenarios' own questions
        figure = _figure(comparison, scenarios)
    sources = dict.fromkeys(source(outcome) for outcome in outcomes if isinstance(outcome, Result))
    # A scenario pinned before there was a target is judged by the one that is set now.
    targets = [review.targets(each.inputs) or review.targets(setting.inputs) for each in scenarios]
    notes = [
        _differences(scenarios, outcomes, measures, targets),
        *(
            aside(_quoted(each), ": ", outcome.message)
            for each, outcome in zip(scenarios, outcomes, strict=True)
            if isinstance(outcome, WaitfrontError)
        ),
        aside(
            "Inputs that all of them share are left out. ",
            f"The numbers come from {' and '.join(sources)}." if sources else None,
        ),
    ]
    shown = [Chart("scenarios", comparison.title, figure, wide=True)] if figure["data"] else []
    return View(_summary(scenarios, outcomes, measures[:2]), shown, notes)


def _quoted(scenario: Scenario) -> Verbatim:
    return Verbatim(f"“{scenario.name}”")


def _summary(
    scenarios: Sequence[Scenario], outcomes: Sequence[Outcome], measures: Sequence[Measure]
) -> Content:
    if len(scenarios) == 1:
        return sentence(
            _quoted(scenarios[0]), " is pinned. Move a slider to compare another setting with it."
        )
    parts: list[Content] = []
    for measure in measures:
        values = [(measure.of(outcome), each) for each, outcome in zip(scenarios, outcomes, strict=True)]
        known = sorted(
            ((value, each) for value, each in values if value is not None), key=lambda pair: pair[0]
        )
        if len(known) < 2:
            continue
        (low, least), (high, most) = ((measure.show(value), each) for value, each in (known[0], known[-1]))
        if low == high:
            parts += [f"{measure.label}: ", strong(low, "ink"), " in each. "]
        else:
            parts += [f"{measure.label}: from ", strong(low, "ink"), " in ", _quoted(least)]
            parts += [" to ", strong(high, "ink"), " in ", _quoted(most), ". "]
    return sentence(*parts or ["Fewer than two of these have an answer; the reasons are below."])


def _figure(comparison: Comparison, scenarios: Sequence[Scenario]) -> charts.Figure:
    curves: list[tuple[Scenario, Curve]] = []
    for scenario in scenarios:
        with suppress(WaitfrontError):  # the table says why
            curves.append((scenario, comparison.curve(scenario.inputs)))
    x = comparison.x
    if comparison.reach and curves:
        edge = comparison.reach * max(curve.at[0] if curve.at else np.min(curve.x) for _, curve in curves)
        x = x | {"range": list(charts.round_span(0, float(edge)))}
    lines, points = [], []
    for scenario, curve in curves:
        (colour, shape), name = _STYLES[scenario.slot], chart_text(scenario.name)
        alike = [
            other
            for other, its in curves
            if np.array_equal(its.x, curve.x) and np.array_equal(its.y, curve.y)
        ]
        if scenario is alike[0] and np.size(curve.x):
            if len(alike) == 1:
                lines.append(charts.line(name, curve.x, curve.y, colour, showlegend=curve.at is None))
            else:
                shared = chart_text(" and ".join(each.name for each in alike))
                lines.append(charts.line(shared, curve.x, curve.y, charts.CLOUD, showlegend=False))
        if curve.at:
            points.append(charts.points(name, [curve.at[0]], [curve.at[1]], colour, shape, 14))
    return charts.figure([*lines, *points], x, comparison.y, showlegend=True)


def _differences(
    scenarios: Sequence[Scenario],
    outcomes: Sequence[Outcome],
    measures: Sequence[Measure],
    targets: Sequence[Sequence[Target]],
) -> Content:
    given = [each.inputs.model_dump(mode="json") for each in scenarios]
    rows: list[list[Content]] = [
        [spec.title, *(Verbatim(input_in_words(spec, values[name])) for values in given)]
        for name, spec in specs(scenarios[0].inputs.__class__).items()
        if any(values[name] != given[0][name] for values in given)
    ]
    rows += [
        [strong(measure.label, "ink"), *(strong(measure.cell(outcome), "ink") for outcome in outcomes)]
        for measure in measures
    ]
    if any(targets):
        met = (meets(its, outcome) if its else "–" for its, outcome in zip(targets, outcomes, strict=True))
        rows.append(["Meets the target", *met])
    return table(["Scenario", *(Verbatim(each.name) for each in scenarios)], rows)
