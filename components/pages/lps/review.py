"""The concurrency limit in a design review."""

from contextlib import suppress

from waitfront import lps
from waitfront.errors import Invalid, Unstable
from waitfront.figures.charts import axis, metric_axis
from waitfront.figures.lps.limits import searched
from waitfront.figures.scenarios import Curve
from waitfront.results import Result
from waitfront.words import say

from ...features.check import check_panel
from ...features.review.profile import Recommendation, Review, ScenarioChart
from ...frame.wording import notice, sentence
from .advice import advised_limit, decision, reasons
from .caveats import bursts
from .inputs import METRICS, LpsInputs, to_model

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
    if not inputs.rate:
        raise Invalid(
            say("The best limit depends on how many {jobs} arrive. Set arrival_rate."), ["arrival_rate"]
        )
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
        (inputs.limit, "The limit on the sliders"),
        *([(curve["throughput_peak"], "The throughput peak")] if "throughput_peak" in curve else []),
        (1, say("One {job} at a time")),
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
    shown=lambda inputs: ("mean_response", "delay_probability", "mean_wait"),
    chart=_comparison,
    recommend=_recommend,
    assumptions=_assumptions,
    to_model=lambda inputs: to_model(inputs).replace(percentiles=False),
    page_names={"load": "arrival_rate"},
)
