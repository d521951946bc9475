"""What if we are wrong? The sentence, the chart and the table of headroom."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from waitfront import catalog
from waitfront.core.errors import Unstable
from waitfront.core.fields import Spec, specs
from waitfront.core.metrics import Metric
from waitfront.core.params import Params
from waitfront.core.results import Result, rows
from waitfront.core.targets import Target
from waitfront.core.words import say
from waitfront.figures.sensitivity import sensitivity_figure, swing_words
from waitfront.sensitivity import FARTHEST

from ...frame.page import Chart, Content, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table
from .profile import Review, source

Row = Mapping[str, Any]

_NO_ROOM = 5e-4  # headroom that would print as 0.0%
_ROUNDING = 1e-9
_NEVER_UNSTABLE = "None of the errors that we tried overloads it."


@dataclass(frozen=True)
class Study:
    """A result of `sensitivity`, by estimate."""

    now: Result
    metrics: Sequence[Metric]
    leading: Metric | None  # the first that any estimate moves
    order: Sequence[str]  # the estimates, weightiest first; none if nothing moves
    specs: Mapping[str, Spec]  # as the page has them
    swings: Mapping[str, tuple[Row, Row]]
    edges: Mapping[tuple[str, str], Row]
    targets: Sequence[Target]

    @property
    def missed(self) -> list[Target]:
        return [target for target in self.targets if target.excess(self.now) > 0]

    def name_of(self, estimate: str) -> str:
        title = self.specs[estimate].lower_title
        return f"the number of {title}" if title.lower().startswith(say("{jobs}").lower()) else title


def study(review: Review, inputs: Any, wrong_by: float) -> Study:
    now = catalog.answer(review.model, "sensitivity", review.to_model(inputs), wrong_by=wrong_by)
    metrics = [metric for metric in review.metrics(inputs) if metric.name in now][:2]
    swings = rows(now.tables["swings"])
    pairs = {low["input"]: (low, high) for low, high in zip(swings[::2], swings[1::2], strict=True)}
    moving = [
        metric
        for metric in metrics
        if any(_reach(metric, *pair) > _ROUNDING * abs(now[metric.name]) for pair in pairs.values())
    ]
    order = sorted(pairs, key=lambda name: -_reach(moving[0], *pairs[name])) if moving else []
    declared: type[Params] = type(inputs)
    on_page = {name: specs(declared)[review.page_names.get(name, name)] for name in order}
    edges = {(row["input"], row["limit"]): row for row in rows(now.tables["headroom"])}
    return Study(now, metrics, next(iter(moving), None), order, on_page, pairs, edges, review.targets(inputs))


def swing(found: Study) -> list[Content]:
    """What the weightiest estimate does to the answer."""
    assert found.leading
    metric, name, wrong_by = found.leading, found.order[0], found.now.inputs["wrong_by"]
    low, high = (swing_words(metric, each) for each in found.swings[name])
    return [
        f"The estimate that matters most is {found.name_of(name)}. {metric.label}: ",
        *(strong(metric.cell(found.now)), " as estimated, "),
        *(strong(low, "formula"), f" if it is {wrong_by:g}% lower, "),
        *(strong(high, "rival"), f" if {wrong_by:g}% higher."),
    ]


def room(found: Study) -> list[Content]:
    """How wrong an estimate may be before a target is missed, and before the queue is unstable."""
    target, unstable = (_first_to_go(found, limit) for limit in ("target", "stability"))
    endless = ["The queue grows without end", *unstable] if unstable else [_NEVER_UNSTABLE]
    return [*_target_room(found.targets, found.missed, target), *endless]


def draw(review: Review, setting: Setting[Any]) -> View:
    inputs, wrong_by = setting.inputs, setting.options.wrong_by
    try:
        found = study(review, inputs, wrong_by)
    except Unstable as refusal:
        return View(
            notice("There is no room for error, since this setting is already overloaded. ", refusal.message)
        )
    if not found.order:
        return View(aside("No estimate moves the answer here, so there is nothing to be wrong about."))
    now, targets, body = found.now, found.targets, []
    for name, spec in found.specs.items():
        value = getattr(inputs, spec.name)
        target = "missed already" if found.missed else _place(spec, value, found.edges.get((name, "target")))
        stability = _place(spec, value, found.edges.get((name, "stability")))
        body.append([spec.title, spec.in_words(value), *[target] * bool(targets), stability])
    notes = [
        table(["Estimate", "Estimated", *["A target is missed at"] * bool(targets), "Overloaded at"], body),
        aside(
            f"The numbers come from {source(now)}, with the setting left as it is. Each estimate was "
            f"varied up to {FARTHEST:g} times its value and down to 1/{FARTHEST:g} of it."
        ),
    ]
    title = f"The answer with one estimate {wrong_by:g}% lower or higher, and the others as they are."
    titles = {name: spec.title for name, spec in found.specs.items()}
    chart = Chart("wrong-by", title, sensitivity_figure(now, found.metrics, titles, targets), wide=True)
    return View([sentence(*swing(found)), sentence(*room(found))], [chart], notes, asked=[now])


def _reach(metric: Metric, low: Row, high: Row) -> float:
    if "unstable" in (low["refusal"], high["refusal"]):
        return float("inf")
    return 0 if None in (low[metric.name], high[metric.name]) else abs(high[metric.name] - low[metric.name])


def _distance(edge: Row) -> float:
    return abs(edge["factor"] - 1)


def _first_to_go(study: Study, limit: str) -> list[Content]:
    """The nearest edge, as the end of "... is missed"."""
    found = [edge for name in study.specs if (edge := study.edges.get((name, limit))) and edge["found"]]
    if not found:
        return []
    edge = min(found, key=_distance)
    subject = study.specs[edge["input"]].lower_title
    if _distance(edge) < _NO_ROOM:
        change = "rise" if edge["rises"] else "fall"
        return [f" at any {change} in {subject}: there is ", strong("no room for error", "ink"), ". "]
    amount = f"{_distance(edge):,.1%} {'higher' if edge['rises'] else 'lower'}"
    return [f" with {subject} ", strong(amount, "ink"), ". "]


def _target_room(targets: Sequence[Target], missed: Sequence[Target], first: list[Content]) -> list[Content]:
    if missed:
        return [f"This setting already misses its target ({'; '.join(each.words() for each in missed)}). "]
    if not targets:
        return []
    which = "The target" if len(targets) == 1 else "A target"
    return (
        [f"{which} is missed", *first]
        if first
        else ["None of the errors that we tried makes it miss a target. "]
    )


def _place(spec: Spec, value: float, edge: Row | None) -> str:
    if edge is None:
        return "never, in that range"
    if edge["found"] and _distance(edge) < _NO_ROOM:
        return "any rise" if edge["rises"] else "any fall"
    at_edge = spec.in_words(float(f"{value * edge['factor']:.4g}"))
    place = f"{at_edge} ({edge['factor'] - 1:+,.1%})".replace("-", "−")
    return place if edge["found"] else f"holds to {place}; no answer beyond"
