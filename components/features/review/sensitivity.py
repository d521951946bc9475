"""What if we are wrong? The sentence, the chart and the table of headroom."""

from collections.abc import Mapping, Sequence
from typing import Any

from waitfront import catalog
from waitfront.errors import Unstable
from waitfront.fields import specs
from waitfront.figures.sensitivity import sensitivity_figure, swing_words
from waitfront.metrics import Metric, Target
from waitfront.params import Params
from waitfront.results import rows
from waitfront.sensitivity import FARTHEST
from waitfront.words import lower, number

from ...frame.page import Chart, Content, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table
from .profile import Review, source

Row = Mapping[str, Any]

_NO_ROOM = 5e-4  # headroom that would print as 0.0%
_ROUNDING = 1e-9


def draw(review: Review, setting: Setting[Any]) -> View:
    inputs, wrong_by = setting.inputs, setting.options.wrong_by
    try:
        now = catalog.answer(review.model, "sensitivity", review.to_model(inputs), wrong_by=wrong_by)
    except Unstable as refusal:
        return View(notice("There is no headroom: this setting is unstable already. ", refusal.message))
    metrics = [metric for metric in review.metrics(inputs) if metric.name in now][:2]
    swings = rows(now.tables["swings"])
    pairs = {low["input"]: (low, high) for low, high in zip(swings[::2], swings[1::2], strict=True)}
    moving = [
        metric
        for metric in metrics
        if any(_reach(metric, *pair) > _ROUNDING * abs(now[metric.name]) for pair in pairs.values())
    ]
    if not moving:
        return View(aside("No estimate moves the answer here, so there is nothing to be wrong about."))
    order = sorted(pairs, key=lambda name: -_reach(moving[0], *pairs[name]))
    declared: type[Params] = type(inputs)
    on_page = {name: specs(declared)[review.page_names.get(name, name)] for name in order}
    titles = {name: spec.title.removesuffix(" (s)") for name, spec in on_page.items()}
    edges = {(row["input"], row["limit"]): row for row in rows(now.tables["headroom"])}
    targets = review.targets(inputs)
    missed = [target for target in targets if target.excess(now) > 0]
    low, high = (swing_words(moving[0], swing) for swing in pairs[order[0]])
    unstable = _first_to_go(edges, "stability", titles)
    lead = [
        sentence(
            f"The estimate that matters most is {lower(titles[order[0]])}. {moving[0].label}: ",
            *(strong(moving[0].cell(now)), " now, "),
            *(strong(low, "formula"), f" if it is {wrong_by:g}% lower, "),
            *(strong(high, "rival"), f" if {wrong_by:g}% higher."),
        ),
        sentence(
            *_target_room(targets, missed, _first_to_go(edges, "target", titles)),
            *["The queue grows without end", *unstable]
            if unstable
            else ["No error tried here makes it unstable."],
        ),
    ]
    body = []
    for name, spec in on_page.items():
        value = getattr(inputs, spec.name)
        target = "missed already" if missed else _place(value, edges.get((name, "target")))
        stability = _place(value, edges.get((name, "stability")))
        body.append([spec.title, f"{value:,.7g}", *[target] * bool(targets), stability])
    notes = [
        table(["Estimate", "Now", *["A target is missed at"] * bool(targets), "Unstable at"], body),
        aside(
            f"The numbers come from {source(now)}, and the decision stays as it is. Each estimate is "
            f"followed up to {FARTHEST:g} times its value and down to 1/{FARTHEST:g} of it."
        ),
    ]
    title = f"The answer with one estimate {wrong_by:g}% lower or higher, and the others as they are."
    chart = Chart("wrong-by", title, sensitivity_figure(now, metrics, titles, targets), wide=True)
    return View(lead, [chart], notes, asked=[now])


def _reach(metric: Metric, low: Row, high: Row) -> float:
    if "unstable" in (low["refusal"], high["refusal"]):
        return float("inf")
    return 0 if None in (low[metric.name], high[metric.name]) else abs(high[metric.name] - low[metric.name])


def _distance(edge: Row) -> float:
    return abs(edge["factor"] - 1)


def _first_to_go(
    edges: Mapping[tuple[str, str], Row], limit: str, titles: Mapping[str, str]
) -> list[Content]:
    """The nearest edge, as the end of "... is missed"."""
    found = [edge for name in titles if (edge := edges.get((name, limit))) and edge["found"]]
    if not found:
        return []
    edge = min(found, key=_distance)
    subject = lower(titles[edge["input"]])
    if _distance(edge) < _NO_ROOM:
        change = "rise" if edge["rises"] else "fall"
        return [f" at any {change} in {subject}: there is ", strong("no headroom", "ink"), ". "]
    amount = f"{_distance(edge):,.1%} {'higher' if edge['rises'] else 'lower'}"
    return [f" with {subject} ", strong(amount, "ink"), ". "]


def _target_room(targets: Sequence[Target], missed: Sequence[Target], first: list[Content]) -> list[Content]:
    if missed:
        return [f"This setting already misses its target ({'; '.join(each.words() for each in missed)}). "]
    if not targets:
        return []
    which = "The target" if len(targets) == 1 else "A target"
    return [f"{which} is missed", *first] if first else ["No error tried here misses a target. "]


def _place(value: float, edge: Row | None) -> str:
    if edge is None:
        return "not reached"
    if edge["found"] and _distance(edge) < _NO_ROOM:
        return "any rise" if edge["rises"] else "any fall"
    place = f"{number(value * edge['factor'], 3)} ({edge['factor'] - 1:+,.1%})".replace("-", "−")
    return place if edge["found"] else f"holds to {place}; no answer beyond"
