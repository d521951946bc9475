"""The shared server in a design review."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from waitfront.core import Result, Unstable, capital, duration, in_full, percent, rows, say
from waitfront.figures.charts import metric_axis
from waitfront.figures.scenarios import Curve

from ...features.check import check_panel
from ...features.review.profile import Advice, Assumption, Review, ScenarioChart
from ...frame.page import Content
from ...frame.wording import aside, sentence, strong
from .advice import recommended, rule, to_design, what_to_do
from .answer import exact_frontier, loss_and_stay
from .inputs import LOST, PRESENT, STAY, HomeInputs, ask, attempt, policy_inputs
from .scene import scene


def _shown(inputs: HomeInputs) -> list[str]:
    delays = (STAY, PRESENT) if inputs.max_mean_number is None else (PRESENT, STAY)
    aimed = [target.metric for target in REVIEW.targets(inputs) if target.metric not in (LOST, *delays)]
    return [metric.name for metric in (LOST, *aimed, *delays)]


def _frontier(inputs: HomeInputs) -> Curve:
    """The exact frontier, on which a recommended policy lies; or else the paper's."""
    best, at = exact_frontier(inputs), None
    best = best or ask("frontier", inputs, using="formula")
    frontier = best.tables["frontier"]
    with suppress(Unstable):
        found = REVIEW.solve(inputs)
        at = found[STAY.name], found[LOST.name]
    return Curve(frontier[STAY.name], frontier[LOST.name], at)


def _comparison(_: HomeInputs) -> ScenarioChart:
    title = "Each scenario, with the best that any policy can do for its traffic. Lower left is better."
    return ScenarioChart(
        title,
        metric_axis(STAY),
        metric_axis(LOST, rangemode="tozero"),
        _frontier,
        (STAY.name, LOST.name),
        "The curve is the best that any rule can do: losing fewer {eager_jobs} slows the {tolerant_jobs}.",
        reach=1.5,
    )


def _situation(inputs: HomeInputs) -> str:
    return say(
        f"{{Eager_jobs}} start at once or are lost, and would keep the server busy "
        f"{percent(inputs.eager_load / inputs.speed, 0)} of the time. {{Tolerant_jobs}} queue for what "
        f"is left: {in_full(inputs.tolerant_arrival_rate)} arrive {{per_time}}, and each would take "
        f"{duration(1 / inputs.tolerant_service_rate / inputs.speed)} alone."
    )


def _policy(inputs: HomeInputs) -> str:
    return rule(inputs, short=True) + f", at server speed {in_full(inputs.speed, 3)}" * (inputs.speed != 1)


def _recommend(inputs: HomeInputs) -> Advice:
    if not REVIEW.targets(inputs):
        words = [
            sentence(f"The policy under review: {rule(inputs)}."),
            _effects(REVIEW.solve(inputs)),
            aside("No target is set, so no policy is recommended."),
        ]
        return Advice(words, inputs, _alternatives(inputs, inputs.speed), "The policy under review")
    record, changes = recommended(inputs)
    best = inputs.replace(**changes)
    today = [("Today’s policy", inputs)] if best != inputs else []
    words = [sentence(strong(f"{capital(what_to_do(inputs, changes))}.", "ink")), _effects(record.result)]
    others = today + [
        (name + (" (on that faster server)" if other.speed == best.speed != inputs.speed else ""), other)
        for name, other in (*_whole_threshold(best), *_alternatives(best, inputs.speed))
    ]
    return Advice(words, best, others, record=record)


def _effects(found: Result) -> Content:
    return sentence("Then ", *loss_and_stay(found), " on average.")


def _whole_threshold(best: HomeInputs) -> list[tuple[str, HomeInputs]]:
    """The nearest rule that makes no random choice and still meets the target."""
    if best.threshold is None or not best.p_at_threshold:
        return []
    for_loss = all(target.metric is LOST for target in REVIEW.targets(best))
    threshold = best.threshold + for_loss
    name = say(f"A simpler rule: admit while fewer than {threshold:,} {{tolerant_jobs}} are present")
    return [(name, best.replace(threshold=threshold, p_at_threshold=None))] if threshold else []


def _alternatives(policy: HomeInputs, speed_now: float) -> list[tuple[str, HomeInputs]]:
    """Where the exact chain is too slow to search for the fixed share, that choice is left out."""
    choices = [("Admit everyone", policy.replace(**policy_inputs({})))]
    is_fixed = policy.threshold is None and not policy.levels
    searched = found = attempt("alternatives", policy)
    if not isinstance(found, Result):
        found = attempt("alternatives", policy, using="formula")
    for row in rows(found.tables["choices"]) if isinstance(found, Result) else ():
        if row["choice"] == "static" and row["p_below"] < 1 and found is searched and not is_fixed:
            name = say(f"Admit a fixed {row['p_below']:.0%} of {{eager_jobs}}, for the same delay")
        elif row["choice"] == "faster" and row["speed"] > policy.speed:
            name = f"Admit everyone, on a server {row['speed'] / speed_now - 1:.0%} faster"
        else:
            continue
        choices.append((name, policy.replace(**policy_inputs(row))))
    return choices


def _assumptions(inputs: HomeInputs) -> list[str]:
    return [
        "Both kinds of job arrive at random and independently (Poisson), at steady rates. The numbers are "
        "long-run averages; a daily peak needs a scenario of its own.",
        "Admitted {eager_jobs} come first, and {tolerant_jobs} get whatever is left of the server.",
        "{Tolerant_jobs} have exponential sizes and never give up.",
        "A refused {eager_job} does not retry. Retries would raise the {eager} load.",
        "The policy always knows how many {tolerant_jobs} are present.",
        *["{Eager_jobs} have exponential sizes too."] * (inputs.eager_scv == 1 and not inputs.eager_law),
    ]


def _beyond_a_file(inputs: Mapping[str, Any]) -> list[Assumption]:
    words = say(f"It assumes that the server has room for {inputs['eager_places']:,} {{eager_jobs}} at once.")
    return [Assumption(words, "Change that", "eager_places")]


REVIEW: Review = Review(
    "shared_server",
    check_panel(
        "shared_server",
        shown=("blocking_probability", "mean_number", "mean_sojourn", "mean_eager_sojourn"),
        intro="Simulate your policy job by job. The result should match the exact answer. The approximation "
        "may differ, because it assumes that {eager_jobs} are very short.",
        controls=("eager_service_rate",),
    ),
    shown=_shown,
    chart=_comparison,
    recommend=_recommend,
    scene=scene,
    assumptions=_assumptions,
    beyond_a_file=_beyond_a_file,
    question="Which {eager_jobs} should we turn away?",
    situation=_situation,
    policy=_policy,
    to_design=to_design,
    aims=("price_per_loss", "price_per_wait", "price_per_speed"),
)
