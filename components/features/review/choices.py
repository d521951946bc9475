"""Settings side by side, with what each achieves and what it costs."""

from collections.abc import Callable, Iterable
from typing import Any

from waitfront.core import Outcome, Result, Unstable, money
from waitfront.decide.decision import HOURS_A_MONTH

from ...frame.page import Content
from ...frame.wording import aside, metric_heading, strong, table
from .profile import Advice, Review, meets, source

COST_HEADING = "Cost a month (and an hour)"


def cost_cell(cost_per_hour: float | None) -> str:
    return (
        "–" if cost_per_hour is None else f"{money(HOURS_A_MONTH * cost_per_hour)} ({money(cost_per_hour)})"
    )


def price_line(review: Review, advised: Any) -> Content:
    """What the page's inputs `advised` cost, if a price is set."""
    if (cost := review.cost_per_hour(advised)) is None:
        return None
    return aside(
        f"The advice costs {money(cost)} an hour, or ",
        strong(money(HOURS_A_MONTH * cost), "ink"),
        " a month.",
    )


def choices_table(
    review: Review, advised: Advice, offer: Callable[[Any], Content] | None = None
) -> list[Content]:
    """The advice and its alternatives. Given one's inputs, `offer` makes the button that adopts it."""
    metrics, targets = review.metrics(advised.inputs), review.targets(advised.inputs)
    is_priced = review.cost_per_hour(advised.inputs) is not None
    choices = [(strong(advised.label, "ink"), advised.inputs), *advised.alternatives]
    lines, outcomes = [], [review.outcome(inputs) for _, inputs in choices]
    for (name, inputs), found in zip(choices, outcomes, strict=True):
        cells = [metric.cell(found) for metric in metrics] + [meets(targets, found)] * bool(targets)
        cells += [cost_cell(review.cost_per_hour(inputs))] if is_priced else []
        cells += ["cannot keep up" if isinstance(found, Unstable) else offer(inputs)] if offer else []
        lines.append([name, *cells])
    head = ["Choice", *(metric_heading(metric, vars(advised.inputs)) for metric in metrics)]
    head += ["Meets the targets"] * bool(targets) + [COST_HEADING] * is_priced + ["Try it"] * bool(offer)
    return [table(head, lines), aside(said) if (said := sources(outcomes)) else None]


def sources(outcomes: Iterable[Outcome]) -> str | None:
    """A sentence on where the numbers of a table come from, if it has any."""
    named = dict.fromkeys(source(each) for each in outcomes if isinstance(each, Result))
    return f"The numbers come from {' and '.join(named)}." if named else None
