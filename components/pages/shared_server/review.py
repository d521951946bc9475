"""The shared server in a design review."""

from contextlib import suppress

from waitfront import catalog
from waitfront.errors import Unstable
from waitfront.figures.charts import metric_axis
from waitfront.figures.scenarios import Curve
from waitfront.results import Result, rows
from waitfront.words import capital, in_full, say

from ...features.check import check_panel
from ...features.review.profile import Recommendation, Review, ScenarioChart
from ...frame.page import Content
from ...frame.wording import aside, sentence, strong, symbol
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
    found = best_for(with_targets(inputs).replace(levels=None))
    best = inputs.replace(**policy_inputs(found))
    policy = rule(best)
    if "speed" in found:
        policy = f"make the server {faster_by(best.speed, inputs.speed)}, and {policy}"
    today = [("The policy on the sliders", inputs)] * (best != inputs)
    words = [sentence(strong(f"{capital(policy)}.", "ink")), *_effects(best)]
    return Recommendation(words, best, [*today, *_whole_threshold(best), *_alternatives(best)], asked=[found])


def _effects(policy: HomeInputs) -> list[Content]:
    """What the policy does, what the plainest alternative would, and what the limit leaves out."""
    found, everyone = REVIEW.solve(policy), REVIEW.outcome(policy, **policy_inputs({}))
    words = ["Then ", *loss_and_stay(found), " on average. "]
    if isinstance(everyone, Unstable):
        words.append("Admitting everyone would make their queue grow without end.")
    elif isinstance(everyone, Result) and LOST.cell(everyone) != LOST.cell(found):
        words += ["Admitting everyone would lose ", strong(LOST.cell(everyone), "rival")]
        words += [" and make the stay ", strong(STAY.cell(everyone), "rival"), "."]
    exact = REVIEW.outcome(policy, using="exact")
    if policy.using == "exact" or not isinstance(exact, Result):
        return [sentence(*words)]
    missed = any(target.excess(exact) > 0 for target in REVIEW.targets(policy))
    caveat = aside(
        say("These are the limit’s values, for very short {eager_jobs}. At {an_eager} service rate of "),
        in_full(policy.eager_service_rate),
        f" the exact chain gives {LOST.cell(exact)} and {STAY.cell(exact)}",
        ", which misses the target; work it out with the exact chain to close that gap." if missed else ".",
    )
    return [sentence(*words), caveat]


def _whole_threshold(best: HomeInputs) -> list[tuple[str, HomeInputs]]:
    """The nearest rule that needs no dice, on the safe side of the target."""
    if best.threshold is None or not best.p_at_threshold:
        return []
    for_loss = all(target.metric is LOST for target in REVIEW.targets(best))
    threshold = best.threshold + for_loss
    name = say(f"A simpler rule: admit while fewer than {threshold:,} {{tolerant_jobs}} are present")
    return [(name, best.replace(threshold=threshold, p_at_threshold=None))] if threshold else []


def _alternatives(policy: HomeInputs) -> list[tuple[str, HomeInputs]]:
    """Where the exact chain is too slow to search for the fixed share, that choice is left out."""
    choices = [("Admit everyone", policy.replace(**policy_inputs({})))]
    searched = found = catalog.attempt("shared_server", "alternatives", policy)
    if not isinstance(found, Result):
        found = catalog.attempt("shared_server", "alternatives", policy, using="formula")
    for row in rows(found.tables["choices"]) if isinstance(found, Result) else ():
        if row["choice"] == "static" and row["p_below"] < 1 and found is searched:
            name = say(f"Admit a fixed {row['p_below']:.0%} of {{eager_jobs}}, for the same stay")
        elif row["choice"] == "faster" and row["speed"] > policy.speed:
            name = f"Admit everyone, on a server {row['speed'] / policy.speed - 1:.0%} faster"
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
    aims=("price_per_loss", "price_per_wait", "price_per_speed"),
)
