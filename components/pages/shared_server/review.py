"""The shared server in a design review."""

from contextlib import suppress
from typing import Any

from waitfront import catalog
from waitfront.errors import Unstable, WaitfrontError
from waitfront.figures.charts import metric_axis
from waitfront.figures.scenarios import Curve
from waitfront.metrics import Target
from waitfront.models.shared_server.design import last_within
from waitfront.models.shared_server.rivals import FASTER
from waitfront.results import Result

from ...features.check import check_panel
from ...features.review.profile import Recommendation, Review, ScenarioChart
from ...frame.page import Content
from ...frame.wording import aside, sentence, strong, symbol
from .inputs import HomeInputs
from .rule import rule

_METRICS = catalog.MODELS["shared_server"].metrics
_LOST = _METRICS["blocking_probability"]
_STAY = _METRICS["mean_sojourn"]
_PRESENT = _METRICS["mean_number"]
_THRESHOLD_POLICY = {"p_below": 1, "p_above": 0, "p_at_threshold": None, "levels": None}


def _measures(inputs: HomeInputs) -> tuple[Any, ...]:
    return (_LOST, _STAY, _PRESENT) if inputs.max_mean_number is None else (_LOST, _PRESENT, _STAY)


def _frontier(inputs: HomeInputs) -> Curve:
    frontier, at = (
        catalog.answer("shared_server", "frontier", inputs, using="formula").tables["frontier"],
        None,
    )
    with suppress(Unstable):
        found = REVIEW.solve(inputs)
        at = found["mean_sojourn"], found["blocking_probability"]
    return Curve(frontier["mean_sojourn"], frontier["blocking_probability"], at)


def _comparison(_: HomeInputs) -> ScenarioChart:
    title = "Each scenario, with the best that any policy can do for its traffic. Lower left is better."
    return ScenarioChart(
        title,
        metric_axis(
            _STAY,
        ),
        metric_axis(_LOST, rangemode="tozero"),
        _frontier,
        reach=1.5,
    )


def _recommend(inputs: HomeInputs) -> Recommendation:
    if not REVIEW.targets(inputs):
        words = [
            sentence(f"The policy under review: {rule(inputs)}."),
            *_effects(inputs),
            aside("No target is set. Set one on the page, and the report recommends the best policy for it."),
        ]
        return Recommendation(words, inputs, _alternatives(inputs), "The policy under review")
    design = catalog.answer("shared_server", "design", inputs.replace(levels=None)).metrics
    found = {
        name: each and each.value
        for name, each in design.items()
        if name in ("threshold", "p_at_threshold", "speed")
    }
    best = inputs.replace(**_THRESHOLD_POLICY | found)
    policy = rule(best)
    if "speed" in found:
        policy = f"run the server at {best.speed / inputs.speed:.1%} of its present speed, and {policy}"
    today = [("The policy on the sliders", inputs)] * (best != inputs)
    words = [sentence(strong(f"{policy[0].upper()}{policy[1:]}.", "ink")), *_effects(best)]
    return Recommendation(words, best, [*today, *_whole_threshold(best), *_alternatives(best)])


def _effects(policy: HomeInputs) -> list[Content]:
    """What the policy does, what the plainest alternative would, and what the limit leaves out."""
    found, everyone = REVIEW.solve(policy), REVIEW.outcome(_admitting(policy, 1))
    words = [
        "Then ",
        strong(_LOST.cell(found)),
        " of eager jobs are lost and tolerant jobs stay ",
        strong(_STAY.cell(found)),
        " on average. ",
    ]
    if isinstance(everyone, Unstable):
        words.append("Admitting everyone would make their queue grow without end.")
    elif isinstance(everyone, Result) and _LOST.cell(everyone) != _LOST.cell(found):
        words += ["Admitting everyone would lose ", strong(_LOST.cell(everyone), "rival")]
        words += [" and make the stay ", strong(_STAY.cell(everyone), "rival"), "."]
    exact = REVIEW.outcome(policy, using="exact")
    if policy.using == "exact" or not isinstance(exact, Result):
        return [sentence(*words)]
    missed = any(target.excess(exact) > 0 for target in REVIEW.targets(policy))
    caveat = aside(
        f"These are the limit’s values, for very short eager jobs. At an eager service rate of "
        f"{policy.eager_service_rate:g} the exact chain gives {_LOST.cell(exact)} and {_STAY.cell(exact)}",
        ", which misses the target; work it out with the exact chain to close that gap." if missed else ".",
    )
    return [sentence(*words), caveat]


def _admitting(inputs: HomeInputs, share: float) -> HomeInputs:
    return inputs.replace(**_THRESHOLD_POLICY | {"threshold": None, "p_below": share})


def _whole_threshold(best: HomeInputs) -> list[tuple[str, HomeInputs]]:
    """The nearest rule that needs no dice, on the safe side of the target."""
    if best.threshold is None or not best.p_at_threshold:
        return []
    for_loss = best.max_mean_number is None and best.max_mean_sojourn is None
    threshold = best.threshold + for_loss
    name = f"A simpler rule: admit while fewer than {threshold:,} tolerant jobs are present"
    return [(name, best.replace(threshold=threshold, p_at_threshold=None))] if threshold else []


def _alternatives(policy: HomeInputs) -> list[tuple[str, HomeInputs]]:
    everyone = _admitting(policy, 1)
    choices = [("Admit everyone", everyone)]
    with suppress(WaitfrontError):
        same_delay = Target(_STAY, REVIEW.solve(policy)["mean_sojourn"])
        share = last_within(lambda share: same_delay.excess(REVIEW.outcome(_admitting(policy, share))), 0, 1)
        if share < 1:
            choices.append(
                (f"Admit a fixed {share:.0%} of eager jobs, for the same stay", _admitting(policy, share))
            )
    with suppress(WaitfrontError):
        faster = everyone.replace(speed=policy.speed * FASTER)
        choices.append((f"Admit everyone, on a server {FASTER - 1:.0%} faster", faster))
    return choices


def _assumptions(inputs: HomeInputs) -> list[str]:
    method = {
        "formula": "Eager jobs are far shorter than tolerant ones: the numbers are the limit of Chaudhary, "
        "Kavitha and Nair, in which they are vanishingly short.",
        "exact": "The numbers come from the exact Markov chain, in which eager job sizes are exponential.",
    }
    return [
        "Both kinds of job arrive at random and independently (Poisson), at steady rates. The numbers are "
        "long-run averages; a daily peak needs a scenario of its own.",
        "Admitted eager jobs come first, and tolerant jobs get whatever is left of the server.",
        "Tolerant jobs have exponential sizes and never give up.",
        "A refused eager job does not retry. Retries would raise the eager load.",
        "The gate knows the number of tolerant jobs present, without delay.",
        method[inputs.using],
    ]


CHECK = check_panel(
    "shared_server",
    shown=(
        "blocking_probability",
        "mean_number",
        "mean_sojourn",
        "mean_eager_sojourn",
    ),
    intro=[
        "The chart shows the papers’ limit, in which eager jobs are vanishingly short. The simulation plays "
        "your policy job by job at a real eager service rate ",
        symbol("μ_ε"),
        ", so it should match the exact Markov chain. Its distance from the limit is the limit’s own error.",
    ],
    controls=("eager_service_rate",),
    formula_name="Limit",
)

REVIEW: Review = Review(
    "shared_server",
    CHECK,
    shown=lambda inputs: [each.name for each in _measures(inputs)],
    chart=_comparison,
    recommend=_recommend,
    assumptions=_assumptions,
)
