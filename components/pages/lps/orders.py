"""Every order of the queue on the same arrivals, with who gains and who pays."""

from functools import partial

from waitfront import Busy, catalog
from waitfront.core import Outcome, Result, say, specs

from ...features.review.profile import Review
from ...frame.controls import reveal_button, set_button
from ...frame.page import Content, Panel, Setting, View
from ...frame.wording import aside, metric_heading, table
from .inputs import METRICS, LpsInputs, to_comparison_params
from .review import REVIEW

_NOTICED = 0.05  # a change in a time, as a share of it
# Who is meant by each metric.
_ONE_CLASS = {
    "response_p50": "the typical {job}",
    "mean_response": "the average",
    "response_p99": "the slowest 1%",
}
_TWO_CLASSES = {
    "urgent_response_p99": "urgent {jobs}",
    "other_response_p99": "other {jobs}",
    "mean_response": "the average",
}


def draw(review: Review, setting: Setting[LpsInputs]) -> View:
    inputs, names = setting.inputs, specs(LpsInputs)["order"].choices
    if inputs.limit is None or not (inputs.rate or review.on_file):
        return View(aside("With no limit or no traffic, nobody waits, so the order does not matter."))

    def outcome(order: str) -> Outcome:
        if review.on_file:
            return review.outcome(inputs, order=order)
        return catalog.attempt("lps", "estimate", to_comparison_params(inputs), order=order, percentiles=True)

    if not isinstance(usual := outcome("fifo"), Result):
        return View(
            aside("Simulating each order on the same arrivals…" if isinstance(usual, Busy) else usual.message)
        )
    groups = _TWO_CLASSES if "urgent_response_p99" in usual else _ONE_CLASS
    outcomes = {order: outcome(order) for order in names if order != "priority" or groups is _TWO_CLASSES}
    metrics = [METRICS[name] for name in (*groups, *["success_probability"] * inputs.can_fail)]
    lines: list[list[Content]] = []
    for order, found in outcomes.items():
        ratios = {
            who: (METRICS[name].of(found) or 0) / usual[name]
            for name, who in groups.items()
            if usual.get(name)
        }
        gains = [who for who, ratio in ratios.items() if 0 < ratio < 1 - _NOTICED]
        pays = [who for who, ratio in ratios.items() if ratio > 1 + _NOTICED]
        label = names[order]
        name = f"{label} (in use)" if order == inputs.order else set_button(label, {"order": order})
        verdicts = [say(", ".join(each) or "–") for each in (gains, pays)]
        lines.append([name, *(metric.cell(found) for metric in metrics), *verdicts])
    head = [
        "Order",
        *(metric_heading(metric, vars(inputs)) for metric in metrics),
        "Who gains",
        "Who pays",
    ]
    offer = reveal_button(say("Make some {jobs} urgent"), "urgent_share") if groups is _ONE_CLASS else None
    rough = (
        None if review.on_file else "The simulations are short, so a difference of a few percent is chance. "
    )
    about = aside(
        "Each is compared with oldest first, at today’s limit and on the same arrivals. ", rough, offer
    )
    asked = [each for each in outcomes.values() if isinstance(each, Result) and not review.on_file]
    return View(table(head, lines), notes=about, asked=asked)


PANEL = Panel(
    "orders", "Who should go next?", partial(draw, REVIEW), tab="decide", report="sliders", on_a_log=draw
)
