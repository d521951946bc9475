"""The concurrency limit in a design review."""

import math
from contextlib import suppress

from waitfront import lps
from waitfront.errors import Invalid, Unstable
from waitfront.figures.charts import axis, metric_axis
from waitfront.figures.lps.limits import searched
from waitfront.figures.scenarios import Curve

from ...features.check import check_panel
from ...features.review.profile import Recommendation, Review, ScenarioChart
from ...frame.wording import sentence, strong
from .advice import advice
from .inputs import METRICS, LpsInputs

_RESPONSE = METRICS["mean_response"]


def _against_limit(inputs: LpsInputs) -> Curve:
    at = None
    with suppress(Unstable):
        at = (inputs.limit, REVIEW.solve(inputs)["mean_response"]) if inputs.limit else None
    with suppress(Unstable):
        if (curve := lps.over_limits(inputs)).tables:
            table = searched(curve)
            return Curve(table["limit"], table["mean_response"], at)
    return Curve([], [], at)


def _comparison(_: LpsInputs) -> ScenarioChart:
    limits = axis("Concurrency limit", hoverformat="d")
    title = "Each scenario at its limit, on its mean response at every stable limit. Lower is better."
    return ScenarioChart(title, limits, metric_axis(_RESPONSE, log=True), _against_limit)


def _recommend(inputs: LpsInputs) -> Recommendation:
    if not (curve := lps.over_limits(inputs)).tables:
        REVIEW.solve(inputs)  # its refusal is the one that says what to change
        raise Invalid("No method here can compare the limits at this setting; simulate each instead.")
    is_stable = curve["stable_from"] <= (inputs.limit or 0) <= curve.get("stable_to", math.inf)
    keep = curve.diagnostics["more_concurrency"] == "makes no difference" and is_stable
    best = inputs if keep else inputs.replace(limit=curve["best_limit"])
    verb = "Keep the limit at" if best == inputs else "Set the limit to"
    words = [
        sentence(strong(f"{verb} {best.limit:,}.", "ink")),
        sentence(
            "A job then takes ", strong(_RESPONSE.cell(REVIEW.solve(best))), " on average. ", *advice(curve)
        ),
    ]
    rivals = [
        (inputs.limit, "The limit on the sliders"),
        *([(curve["throughput_peak"], "The throughput peak")] if "throughput_peak" in curve else []),
        (1, "One job at a time"),
        (curve["near_best_from"], f"The smallest limit within {curve.diagnostics['near']:.0%} of the best"),
        (None, "No limit"),
    ]
    named = {limit: name + (f", {limit:,}" if (limit or 1) > 1 else "") for limit, name in reversed(rivals)}
    order = dict.fromkeys(limit for limit, _ in rivals if limit != best.limit)
    others = [(named[limit], inputs.replace(limit=limit)) for limit in order]
    return Recommendation(words, best, others, asked=[curve])


def _assumptions(inputs: LpsInputs) -> list[str]:
    speed = (
        "The server’s total speed follows the Universal Scalability Law, with the coefficients given."
        if lps.speed(inputs).diagnostics["has_curve"]
        else "The server’s total speed does not depend on how many jobs share it."
    )
    return [
        "Gaps between arrivals and job sizes are independent, and the traffic is steady: the numbers are "
        "long-run averages.",
        "Jobs in service share the server equally. The others wait in order of arrival, and never give up.",
        speed,
        "Where no law is named, one with the given mean and variability is assumed. Another law with the "
        "same two can give other numbers, above all in the tail.",
    ]


CHECK = check_panel(
    "lps",
    shown=(
        "mean_response",
        "mean_wait",
        "mean_time_in_service",
        "delay_probability",
        "mean_number",
        "wait_p95",
        "wait_p99",
        "response_p99_at_mean_size",
        "response_p99",
    ),
    intro="The simulation plays your queue job by job, with any law of gaps and sizes. It should match the "
    "exact Markov chain, where there is one. Its distance from the formula is the formula’s own error.",
)

REVIEW: Review = Review(
    "lps",
    CHECK,
    shown=lambda inputs: ("mean_response", "delay_probability", "mean_wait"),
    chart=_comparison,
    recommend=_recommend,
    assumptions=_assumptions,
    to_model=lambda inputs: inputs.to(lps.Params, percentiles=False),
)
