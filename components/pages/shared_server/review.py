"""The shared server in a design review."""

from contextlib import suppress

from waitfront import catalog
from waitfront.errors import Unstable
from waitfront.figures.charts import metric_axis
from waitfront.figures.scenarios import Curve
from waitfront.results import Result, rows
from waitfront.words import capital, duration, in_full, percent, say

from ...features.check import check_panel
from ...features.review.profile import Recommendation, Review, ScenarioChart
from ...frame.page import Content
from ...frame.wording import aside, notice, sentence, strong, symbol
from .answer import loss_and_stay
from .inputs import LOST, PRESENT, STAY, HomeInputs
from .rule import policy_inputs, rule
from .target import best_for, faster_by, with_targets


def _shown(inputs: HomeInputs) -> list[str]:
    delays = (STAY, PRESENT) if inputs.max_mean_number is None else (PRESENT, STAY)
    aimed = [target.metric for target in REVIEW.targets(inputs) if target.metric not in (LOST, *delays)]
    return [metric.name for metric in (LOST, *aimed, *delays)]


def _frontier(inputs: HomeInputs) -> Curve:
    frontier, at = (
        catalog.answer("shared_server", "frontier", inputs, using="formula").tables["frontier"],
        None,
    )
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


def _cost(now: HomeInputs, then: HomeInputs) -> str:
    return (
        f"A server that is {faster_by(then.speed, now.speed)}."
        if then.speed != now.speed
        else "No new capacity."
    )


def _recommend(inputs: HomeInputs) -> Recommendation:
    if not REVIEW.targets(inputs):
        words = [
            sentence(f"The policy under review: {rule(inputs)}."),
            _effects(inputs),
            aside("No target is set. Set one on the page, and the report recommends the best policy for it."),
        ]
        others, cost = _alternatives(inputs, inputs.speed), _against_everyone(inputs)
        return Recommendation(words, inputs, others, "The policy under review", (), cost, _doubts(inputs))
    found = best_for(with_targets(inputs).replace(levels=None))
    best = inputs.replace(**policy_inputs(found))
    policy = rule(best)
    if "speed" in found:
        policy = f"make the server {faster_by(best.speed, inputs.speed)}, and {policy}"
    today = [("The current policy", inputs)] * (best != inputs)
    words = [sentence(strong(f"{capital(policy)}.", "ink")), _effects(best), _shortfall(best)]
    others = today + [
        (name + " (on that faster server)" * (other.speed == best.speed != inputs.speed), other)
        for name, other in (*_whole_threshold(best), *_alternatives(best, inputs.speed))
    ]
    return Recommendation(words, best, others, asked=[found], doubts=_doubts(best))


def _effects(policy: HomeInputs) -> Content:
    return sentence("Then ", *loss_and_stay(REVIEW.solve(policy)), " on average.")


def _against_everyone(policy: HomeInputs) -> Content:
    found, everyone = REVIEW.solve(policy), REVIEW.outcome(policy, **policy_inputs({}))
    lost = say(f"{LOST.cell(found)} of {{eager_jobs}} are lost.")
    if isinstance(everyone, Unstable):
        return [lost, say(" Admitting everyone would make {tolerant_jobs} pile up without end.")]
    if not isinstance(everyone, Result) or LOST.cell(everyone) == LOST.cell(found):
        return lost
    then = f" Admitting everyone would lose {LOST.cell(everyone)}, but {{a_tolerant_job}} would take "
    return [lost, say(then), STAY.cell(everyone), "."]


def _exactly(policy: HomeInputs) -> Result | None:
    """The exact answer, where the page's own is the limit's."""
    exact = REVIEW.outcome(policy, using="exact")
    return exact if policy.using != "exact" and isinstance(exact, Result) else None


def _doubts(policy: HomeInputs) -> str | None:
    if not (exact := _exactly(policy)):
        return None
    return say(
        "These numbers come from a formula for very short {eager_jobs}. At their real length, an exact "
        f"calculation gives {LOST.cell(exact)} lost and a stay of {STAY.cell(exact)}."
    )


def _shortfall(policy: HomeInputs) -> Content:
    exact = _exactly(policy)
    missed = [each.metric for each in REVIEW.targets(policy) if exact and each.excess(exact) > 0]
    if not missed:
        return None
    values = " and ".join(f"{metric.show(metric.of(exact) or 0, fine=True)}" for metric in missed)
    return notice(
        f"An exact calculation gives {values}, which misses the target. To close that gap, choose the exact "
        "chain under Decide before you act."
    )


def _whole_threshold(best: HomeInputs) -> list[tuple[str, HomeInputs]]:
    """The nearest rule that needs no dice, on the safe side of the target."""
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
    searched = found = catalog.attempt("shared_server", "alternatives", policy)
    if not isinstance(found, Result):
        found = catalog.attempt("shared_server", "alternatives", policy, using="formula")
    for row in rows(found.tables["choices"]) if isinstance(found, Result) else ():
        if row["choice"] == "static" and row["p_below"] < 1 and found is searched and not is_fixed:
            name = say(f"Admit a fixed {row['p_below']:.0%} of {{eager_jobs}}, for the same stay")
        elif row["choice"] == "faster" and row["speed"] > policy.speed:
            name = f"Admit everyone, on a server {row['speed'] / speed_now - 1:.0%} faster"
        else:
            continue
        choices.append((name, policy.replace(**policy_inputs(row))))
    return choices


def _assumptions(inputs: HomeInputs) -> list[str]:
    method = {
        "formula": "{Eager_jobs} are far shorter than {tolerant_jobs}: the numbers are the limit of "
        "Chaudhary, Kavitha and Nair, in which they are vanishingly short.",
        "exact": "The numbers come from the exact Markov chain, in which {eager_job} sizes are exponential.",
    }
    templates = [
        "Both kinds of job arrive at random and independently (Poisson), at steady rates. The numbers are "
        "long-run averages; a daily peak needs a scenario of its own.",
        "Admitted {eager_jobs} come first, and {tolerant_jobs} get whatever is left of the server.",
        "{Tolerant_jobs} have exponential sizes and never give up.",
        "A refused {eager_job} does not retry. Retries would raise the {eager} load.",
        "The gate knows the number of {tolerant_jobs} present, without delay.",
        method[inputs.using],
    ]
    return [say(each) for each in templates]


CHECK = check_panel(
    "shared_server",
    shown=("blocking_probability", "mean_number", "mean_sojourn", "mean_eager_sojourn"),
    intro=[
        "Play your policy job by job, at the real {eager} service rate ",
        symbol("μ_ε"),
        ". The run should match the exact chain; the limit takes {eager_jobs} to be vanishingly short.",
    ],
    controls=("eager_service_rate",),
    formula_name="Limit",
)

REVIEW: Review = Review(
    "shared_server",
    CHECK,
    shown=_shown,
    chart=_comparison,
    recommend=_recommend,
    assumptions=_assumptions,
    question="Which {eager_jobs} should we turn away?",
    situation=_situation,
    cost=_cost,
    policy=_policy,
    aims=("price_per_loss", "price_per_wait", "price_per_speed"),
)
