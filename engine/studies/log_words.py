"""What a design on a log found, in sentences. They are made from its `Result`, in the reader's words."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from .. import catalog
from ..core import Metric, Result, rows
from ..core.words import counted, current_vocabulary, number, say, significant, using_vocabulary
from .replay import REPLAYS

_CLOSE_RATIO, _CLOSE_SHARE = 1.15, 0.02
_BURSTY = 1.5
_GROWN_BY = {
    "compressing": "the same {jobs}, closer together",
    "repeating": "each {job} repeated at its own moment",
}


@contextmanager
def in_seconds() -> Iterator[None]:
    """Word all times in seconds, as a log's are, whatever unit the user has named."""
    with using_vocabulary(replace(current_vocabulary(), time_unit="s")):
        yield


def traffic_in_words(inputs: Mapping[str, Any]) -> str:
    """Such as "3 times the log's traffic (the same jobs, closer together)"."""
    words = "the log’s traffic"
    if inputs["growth"] != 1:
        words = f"{inputs['growth']:g} times {words} ({grown_by(inputs['growth_by'])})"
    if inputs["spike"] != 1:
        words += f" with a spike of {inputs['spike']:g} times for {inputs['spike_seconds']:g} s of the log"
    if inputs.get("outage"):
        words += f", with {counted(inputs['outage'], 'replica')} down for {inputs['outage_seconds']:g} s"
    return words


def grown_by(kind: str) -> str:
    return say(_GROWN_BY[kind])


def leading(found: Result) -> Metric:
    """The metric of the tightest target, or else the model's first."""
    return catalog.MODELS[found.model].metrics[found.diagnostics["leading"]]


def headroom(found: Result) -> str | None:
    """How much growth the setting bears, of each kind."""
    if not found.diagnostics["binds"]:
        return None
    if not (kinds := [row for row in rows(found.tables["growth"]) if row["headroom"] is not None]):
        return "This setting misses the targets, so it has no room for growth."
    borne = [
        f"{'up to' if row['headroom_found'] else 'at least'} {int(100 * row['headroom'] + 1e-9) / 100:g} "
        f"times the log’s traffic with {grown_by(row['growth_by'])}"
        for row in kinds
    ]
    spike = " The spike comes on top of that." if found.inputs["spike"] != 1 else ""
    return f"Room for growth: the targets hold for {'; and for '.join(borne)}.{spike}"


@in_seconds()
def kinds_of_growth(found: Result) -> str | None:
    metric, growth = leading(found), found.inputs["growth"]
    faster, repeated = found.tables["growth"][metric.name]
    if growth == 1 or faster is None or repeated is None:
        return None
    why = (
        "The first makes each burst shorter, and the second makes it hold more {jobs}."
        if _differ(metric, faster, repeated)
        else "The kind of growth matters little here."
    )
    return (
        f"{metric.label} at {growth:g} times the traffic: {metric.show(faster)} with "
        f"{grown_by('compressing')}, and {metric.show(repeated)} with {grown_by('repeating')}. {say(why)}"
    )


@in_seconds()
def disagreement(found: Result) -> str | None:
    """A sentence on how far the model is from the replay, and why; None if it agrees or has no answer."""
    predicted, model = found.diagnostics["second_opinion"]["model"] or {}, catalog.MODELS[found.model]
    compared = (leading(found), model.metrics[REPLAYS[found.model].headline[0]])
    shared = predicted.keys() & {*found}
    comparable = [each for each in compared if each.name in shared]
    differing = [each for each in comparable if _differ(each, found[each.name], predicted[each.name])]
    if not differing:
        return None
    metric, real, guess = differing[0], found[differing[0].name], predicted[differing[0].name]
    times = f", {number(real / guess, 1)} times as much" if guess and metric.unit != "share" else ""
    return (
        f"{metric.label}: the model gives {metric.show(guess)} and the replay {metric.show(real)}{times}. "
        f"{_reason(found, metric, real, guess)} Trust the replay."
    )


@in_seconds()
def second_opinion(found: Result) -> str:
    opinion, metric = found.diagnostics["second_opinion"], leading(found)
    if opinion["model"] is None:
        return f"The model has no long-run answer for the log’s averages. {opinion['why_no_model']}"
    if metric.name not in opinion["model"] or metric.name not in found:
        return f"The model and the replay cannot be compared on {metric.lower_label}."
    return disagreement(found) or (
        f"The model is close to the replay: {metric.show(opinion['model'][metric.name])} against "
        f"{metric.cell(found)} for “{metric.label}”."
    )


def _differ(metric: Metric, one: float, other: float) -> bool:
    if metric.unit == "share":
        return abs(one - other) > _CLOSE_SHARE
    return max(one, other) > _CLOSE_RATIO * min(one, other)


def _reason(found: Result, metric: Metric, real: float, guess: float) -> str:
    opinion = found.diagnostics["second_opinion"]
    shuffled, scv, reasons = opinion["shuffled"].get(metric.name), opinion["arrival_scv"], []
    if shuffled is not None and _differ(metric, shuffled, real) and (shuffled - real) * (guess - real) > 0:
        reasons.append(
            f"With the same gaps and sizes in random order, the replay gives {metric.show(shuffled)}, so the "
            "order matters: your traffic comes in long bursts, which the model leaves out."
        )
    if shuffled is None or _differ(metric, shuffled, guess) or not reasons:
        also = " also" if reasons else ""
        reasons.append(
            f"This model{also} assumes random arrivals, whose variability is 1. In your log it is "
            f"{significant(scv, 3)}."
            if "arrival_scv" not in found.inputs and scv > _BURSTY
            else f"The model{also} knows only a few averages of the log. It describes the long run, "
            "while a replay starts with an empty queue and ends with the log."
        )
    return " ".join(reasons)
