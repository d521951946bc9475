"""What if we are wrong by 20%? The chart, the sentence and the table of headroom."""

import textwrap
from collections.abc import Sequence
from typing import Any

from waitfront.errors import Unstable
from waitfront.fields import specs
from waitfront.figures import charts
from waitfront.params import Params
from waitfront.results import Result

from ...frame.page import Chart, Content, Setting, View
from ...frame.wording import aside, notice, number, sentence, strong, table
from .headroom import FARTHEST, Edge, Swing, swings
from .profile import Measure, Outcome, Review, Target, lower, source

_NO_ROOM = 5e-4  # headroom that would print as 0.0%
_ROUNDING = 1e-9


def draw(review: Review, setting: Setting[Any]) -> View:
    inputs, wrong_by = setting.inputs, setting.options.wrong_by
    try:
        now = review.solve(inputs)
    except Unstable as refusal:
        return View(notice("There is no headroom: this setting is unstable already. ", refusal.message))
    measures = [measure for measure in review.measures(inputs) if measure.of(now) is not None][:2]
    moved = swings(review, inputs, wrong_by / 100)
    moving = [measure for measure in measures if any(_moves(measure, now, swing) for swing in moved)]
    if not moving:
        return View(aside("No estimate moves the answer here, so there is nothing to be wrong about."))
    moved.sort(key=lambda swing: -_reach(moving[0], swing))
    titles = {name: spec.title.removesuffix(" (s)") for name, spec in specs(inputs.__class__).items()}
    targets = review.targets(inputs)
    missed = [target for target in targets if target.excess(now) > 0]
    lead = [
        sentence(*_largest_effect(moving[0], now, moved[0], titles, wrong_by)),
        sentence(*_target_room(targets, missed, moved, titles), *_stability_room(moved, titles)),
    ]
    figure = _figure(measures, now, moved, titles, targets, wrong_by)
    title = f"The answer with one estimate {wrong_by:g}% lower or higher, and the others as they are."
    notes = [
        _headroom_table(moved, type(inputs), bool(targets), bool(missed)),
        aside(
            f"The numbers come from {source(now)}, and the decision stays as it is. Each estimate is "
            f"followed up to {FARTHEST:g} times its value and down to 1/{FARTHEST:g} of it."
        ),
    ]
    return View(lead, [Chart("wrong-by", title, figure, wide=True)], notes)


def _reach(measure: Measure, swing: Swing) -> float:
    if isinstance(swing.lower, Unstable) or isinstance(swing.higher, Unstable):
        return float("inf")
    low, high = measure.of(swing.lower), measure.of(swing.higher)
    return 0 if low is None or high is None else abs(high - low)


def _moves(measure: Measure, now: Result, swing: Swing) -> bool:
    return _reach(measure, swing) > _ROUNDING * abs(now[measure.metric])


def _largest_effect(
    measure: Measure, now: Result, swing: Swing, titles: dict[str, str], wrong_by: float
) -> list[Content]:
    return [
        f"The estimate that matters most is {lower(titles[swing.name])}. {measure.label}: ",
        strong(measure.cell(now)),
        " now, ",
        strong(measure.cell(swing.lower), "formula"),
        f" if it is {wrong_by:g}% lower, ",
        strong(measure.cell(swing.higher), "rival"),
        f" if {wrong_by:g}% higher.",
    ]


def _first_to_go(edges: dict[str, Edge | None], titles: dict[str, str]) -> list[Content]:
    """The nearest edge, as the end of "... is missed"."""
    found = {name: edge for name, edge in edges.items() if edge and edge.found}
    if not found:
        return []
    name = min(found, key=lambda name: found[name].distance)
    edge, subject = found[name], lower(titles[name])
    if edge.distance < _NO_ROOM:
        change = "rise" if edge.rises else "fall"
        return [f" at any {change} in {subject}: there is ", strong("no headroom", "ink"), ". "]
    amount = f"{edge.distance:,.1%} {'higher' if edge.rises else 'lower'}"
    return [f" with {subject} ", strong(amount, "ink"), ". "]


def _target_room(
    targets: Sequence[Target], missed: Sequence[Target], moved: Sequence[Swing], titles: dict[str, str]
) -> list[Content]:
    if missed:
        return [f"This setting already misses its target ({'; '.join(each.words() for each in missed)}). "]
    if not targets:
        return []
    first = _first_to_go({swing.name: swing.missed_at for swing in moved}, titles)
    which = "The target" if len(targets) == 1 else "A target"
    return [f"{which} is missed", *first] if first else ["No error tried here misses a target. "]


def _stability_room(moved: Sequence[Swing], titles: dict[str, str]) -> list[Content]:
    first = _first_to_go({swing.name: swing.unstable_at for swing in moved}, titles)
    return ["The queue grows without end", *first] if first else ["No error tried here makes it unstable."]


def _headroom_table(moved: Sequence[Swing], params: type[Params], aimed: bool, missed: bool) -> Content:
    def cell(swing: Swing, edge: Edge | None) -> str:
        if edge is None:
            return "not reached"
        if edge.found and edge.distance < _NO_ROOM:
            return "any rise" if edge.rises else "any fall"
        place = f"{number(swing.value * edge.factor, 3)} ({edge.factor - 1:+,.1%})".replace("-", "−")
        return place if edge.found else f"holds to {place}; no answer beyond"

    rows = [
        [specs(params)[swing.name].title, f"{swing.value:,.7g}"]
        + ["missed already" if missed else cell(swing, swing.missed_at)] * aimed
        + [cell(swing, swing.unstable_at)]
        for swing in moved
    ]
    return table(["Estimate", "Now", *["A target is missed at"] * aimed, "Unstable at"], rows)


def _figure(
    measures: Sequence[Measure],
    now: Result,
    moved: Sequence[Swing],
    titles: dict[str, str],
    targets: Sequence[Target],
    wrong_by: float,
) -> charts.Figure:
    """One block of bars per measure, each bar running from today's value to the wrong one's."""
    labels = ["<br>".join(textwrap.wrap(titles[swing.name], 20)) for swing in moved]
    sides = (
        (f"{wrong_by:g}% lower", charts.FORMULA, [swing.lower for swing in moved]),
        (f"{wrong_by:g}% higher", charts.RIVAL, [swing.higher for swing in moved]),
    )
    figure = charts.figure([], {}, {}, barmode="group", bargap=0.2)
    domains = [(0.6, 0.98), (0, 0.38)] if len(measures) == 2 else [(0, 0.98)]
    for measure, domain, suffix in zip(measures, domains, ("", "2"), strict=False):
        x, y, base = f"x{suffix}", f"y{suffix}", now[measure.metric]
        bounds = [target.bound for target in targets if target.measure == measure]
        values = [measure.of(outcome) for *_, outcomes in sides for outcome in outcomes]
        known = [base, *bounds, *(value for value in values if value is not None)]
        margin = 0.4 * (max(known) - min(known) or base or 1)  # room for the bars' labels
        span = min(known) - margin, max(known) + margin
        ticks = {"tickformat": ".3~%" if measure.kind == "share" else "~g"}
        figure["layout"][f"xaxis{suffix}"] = axis = measure.axis(span=span, anchor=y, **ticks)
        # On a phone the bars' names leave too little width for the unit on the same line.
        axis["title"]["text"] = axis["title"]["text"].replace(" (", "<br>(")
        figure["layout"][f"yaxis{suffix}"] = charts.axis(
            "",
            type="category",
            domain=domain,
            anchor=x,
            autorange="reversed",
            ticksuffix=" ",
            dtick=1,
            showgrid=False,
        )
        for name, colour, outcomes in sides:
            placed = {"name": name, "y": labels, "xaxis": x, "yaxis": y, "showlegend": not suffix}
            figure["data"].append(_bars(measure, base, outcomes, colour) | placed)
        for value, colour, dash in [
            (base, charts.CURRENT, "solid"),
            *((b, charts.INK, "dash") for b in bounds),
        ]:
            rule = {
                "type": "line",
                "xref": x,
                "yref": f"{y} domain",
                "x0": value,
                "x1": value,
                "y0": 0,
                "y1": 1,
            }
            shapes, name = figure["layout"].setdefault("shapes", []), "Now" if dash == "solid" else "Target"
            named = {
                "name": name,
                "showlegend": all(shape["name"] != name for shape in shapes),
            }
            shapes.append(rule | named | {"line": {"color": colour, "width": 2, "dash": dash}})
    return figure


def _bars(measure: Measure, base: float, outcomes: Sequence[Outcome], colour: str) -> charts.Trace:
    """Where there is no value there is no bar, only the reason."""
    values = [measure.of(outcome) for outcome in outcomes]
    return {
        "type": "bar",
        "orientation": "h",
        "base": base,
        "x": [0.0 if value is None else value - base for value in values],
        "text": [measure.cell(outcome) for outcome in outcomes],
        "meta": {"missing": [value is None for value in values]},
        "textposition": "outside",
        "constraintext": "none",
        "cliponaxis": False,
        "textfont": {"size": 12, "color": [charts.INK if v is not None else charts.CURRENT for v in values]},
        "marker": {"color": colour},
        "hoverinfo": "skip",
    }
