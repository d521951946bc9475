"""The concurrency limit in a design review."""

from contextlib import suppress

from waitfront import lps
from waitfront.errors import Invalid, Unstable
from waitfront.figures.charts import axis, metric_axis
from waitfront.figures.lps.limits import searched
from waitfront.figures.scenarios import Curve
from waitfront.results import Result, rows
from waitfront.words import duration, in_full, say

from ...features.check import check_panel
from ...features.review.profile import Recommendation, Review, ScenarioChart, capacity_cost
from ...frame.wording import notice, sentence
from . import sizing
from .advice import advised_limit, decision, reasons
from .caveats import bursts
from .inputs import METRICS, MODEL, LpsInputs, to_judge, to_model

_RESPONSE = METRICS["mean_response"]


def _against_limit(inputs: LpsInputs) -> Curve:
    at = None
    with suppress(Unstable):
        response = REVIEW.solve(inputs).get("mean_response")
        at = (inputs.limit, response) if inputs.limit and response else None
    if inputs.is_service:
        tried = sizing.size(inputs.replace(max_replicas=None, **dict.fromkeys(MODEL.targets))).found
        known = [row for row in rows(tried.tables["limits"]) if row["limit"] and row["mean_response"]]
        return Curve([row["limit"] for row in known], [row["mean_response"] for row in known], at)
    with suppress(Unstable):
        if (curve := lps.over_limits(inputs)).tables:
            table = searched(curve)
            return Curve(table["limit"], table["mean_response"], at)
    return Curve([], [], at)


def _comparison(_: LpsInputs) -> ScenarioChart:
    limits = axis("Concurrency limit", hoverformat="d")
    title = "Each scenario at its limit, on its mean response at every stable limit. Lower is better."
    caption = "How long {a_job} takes at each limit on how many run at once. Lower is better."
    response = metric_axis(_RESPONSE, log=True, tickformat=",~g")
    return ScenarioChart(title, limits, response, _against_limit, ("limit", _RESPONSE.name), caption)


def _situation(inputs: LpsInputs) -> str:
    return say(
        f"We expect {in_full(inputs.rate)} {{jobs}} {{per_time}}, and each would take "
        f"{duration(inputs.mean_service)} on average if it ran alone. With too low a limit they wait; with "
        "too high a one they slow each other down."
    )


def _cost(inputs: LpsInputs, best: LpsInputs) -> str:
    if best.replicas != inputs.replicas:
        return capacity_cost(inputs.replicas, best.replicas, "replica")
    return (
        "Nothing: the limit stays as it is."
        if best.limit == inputs.limit
        else "No new capacity: only the limit changes."
    )


def _recommend(inputs: LpsInputs) -> Recommendation:
    if not inputs.rate:
        raise Invalid(
            say("The best limit depends on how many {jobs} arrive. Set arrival_rate."), ["arrival_rate"]
        )
    if not sizing.is_simple(inputs):
        return _sized(inputs)
    if not (curve := lps.over_limits(inputs)).tables:
        REVIEW.solve(inputs)  # its refusal is the one that says what to change
        raise Invalid("No method here can compare the limits at this setting; simulate each instead.")
    best, current = inputs.replace(limit=advised_limit(curve)), REVIEW.outcome(inputs)
    words = [
        sentence(*decision(curve, REVIEW.solve(best), current if isinstance(current, Result) else None)),
        sentence(reasons(curve)),
        notice(caution) if (caution := bursts(inputs.arrival_scv)) else None,
    ]
    rivals = [
        (inputs.limit, "The current limit"),
        *([(curve["throughput_peak"], "The throughput peak")] if "throughput_peak" in curve else []),
        (1, say("One {job} at a time")),
        (curve["near_best_from"], f"The smallest limit within {curve.diagnostics['near']:.0%} of the best"),
        (None, "No limit"),
    ]
    named = {limit: name + (f", {limit:,}" if (limit or 1) > 1 else "") for limit, name in reversed(rivals)}
    order = dict.fromkeys(limit for limit, _ in rivals if limit != best.limit)
    others = [(named[limit], inputs.replace(limit=limit)) for limit in order]
    return Recommendation(words, best, others, _label(best), [curve])


def _sized(inputs: LpsInputs) -> Recommendation:
    sized = sizing.size(inputs)
    found, best = sized.found, sized.advised
    cautions = [*found.warnings, bursts(inputs.arrival_scv)]
    words = [sentence(*sizing.decision(inputs, sized)), *map(notice, filter(None, cautions))]
    rivals = {"The current setting": inputs, "The very best": best.replace(limit=found.get("best_limit"))}
    if "least_limit" in found:
        rivals["The smallest limit that will do"] = best.replace(limit=found["least_limit"])
    if best.replicas > 1:
        rivals["One replica fewer"] = best.replace(replicas=best.replicas - 1)
    named = {other: name for name, other in reversed(rivals.items())}
    others = [
        (f"{named[other]}: {sizing.setting_in_words(other)}", other)
        for other in dict.fromkeys(rivals.values())
        if other != best
    ]
    chart = sizing.chart("choice", best, found, sizing.deciding(found))
    return Recommendation(words, best, others, _label(best), [found], chart=chart)


def _label(best: LpsInputs) -> str:
    return f"Recommended: {sizing.setting_in_words(best)}"


def _clients(inputs: LpsInputs) -> list[str]:
    if not inputs.can_fail:
        return ["The queue has no limit, and nobody gives up."]
    return [
        "A retry has the size of its first attempt. Response times run from the first attempt, and count "
        "only what succeeds."
    ]


def _assumptions(inputs: LpsInputs) -> list[str]:
    speed = (
        "The server’s total speed follows the Universal Scalability Law, with the coefficients given."
        if lps.speed(inputs).diagnostics["has_curve"]
        else "The server’s total speed does not depend on how many jobs share it."
    )
    return [
        "Gaps between arrivals and job sizes are independent, and the traffic is steady: the numbers are "
        "long-run averages.",
        "Jobs in service share the server equally. The others wait in order of arrival.",
        *["The replicas are equal, and routing takes no time."] * (inputs.replicas > 1),
        *_clients(inputs),
        speed,
        "Where no law is named, one with the given mean and variability is assumed. Another law with the "
        "same two can give other numbers, above all in the tail.",
    ]


CHECK = check_panel(
    "lps",
    shown=(
        "mean_response",
        "success_probability",
        "mean_wait",
        "mean_time_in_service",
        "delay_probability",
        "mean_number",
        "response_p99",
        "response_p99_at_mean_size",
        "wait_p99",
    ),
    intro="The simulation plays the model {job} by {job}. It should match the exact chain, where there is "
    "one. That checks the arithmetic; only a log can check that the model fits your system.",
    to_model=to_model,
)

REVIEW: Review = Review(
    "lps",
    CHECK,
    shown=sizing.shown,
    chart=_comparison,
    recommend=_recommend,
    assumptions=_assumptions,
    question="How many {jobs} should run at once?",
    situation=_situation,
    cost=_cost,
    policy=sizing.setting_in_words,
    to_model=to_judge,
    page_names={"load": "arrival_rate"},
    aims=("max_replicas",),
)
