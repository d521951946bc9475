"""The concurrency limit in a design review."""

from contextlib import suppress

from waitfront import catalog
from waitfront.errors import Invalid, Unstable
from waitfront.figures.charts import axis, metric_axis
from waitfront.figures.scenarios import Curve
from waitfront.models.lps.design import NEAR
from waitfront.models.lps.params import LpsParams
from waitfront.models.lps.speed import has_curve, peak

from ...features.check import check_panel
from ...features.review.profile import Recommendation, Review, ScenarioChart
from ...frame.wording import sentence, strong
from .advice import advice
from .inputs import LpsInputs
from .sweep import sweep

_METRICS = catalog.MODELS["lps"].metrics
_RESPONSE = _METRICS["mean_response"]
_MEASURES = (
    _RESPONSE,
    _METRICS["delay_probability"],
    _METRICS["mean_wait"],
)


def _against_limit(inputs: LpsInputs) -> Curve:
    swept, at = sweep(inputs), None
    with suppress(Unstable):
        at = (inputs.limit, REVIEW.solve(inputs)["mean_response"]) if inputs.limit else None
    if not (swept and (found := swept.trusted)):
        return Curve([], [], at)
    return Curve(found.limits, found.responses * inputs.mean_service, at)


def _comparison(_: LpsInputs) -> ScenarioChart:
    limits = axis("Concurrency limit", hoverformat="d")
    title = "Each scenario at its limit, on its mean response at every stable limit. Lower is better."
    return ScenarioChart(title, limits, metric_axis(_RESPONSE, log=True), _against_limit)


def _recommend(inputs: LpsInputs) -> Recommendation:
    if not ((swept := sweep(inputs)) and (found := swept.trusted)):
        REVIEW.solve(inputs)  # its refusal is the one that says what to change
        raise Invalid("No method here can compare the limits at this setting; simulate each instead.")
    keep = found.trend == "makes no difference" and inputs.limit in swept.stable
    best = inputs if keep else inputs.replace(limit=found.best)
    verb = "Keep the limit at" if best == inputs else "Set the limit to"
    words = [
        sentence(strong(f"{verb} {best.limit:,}.", "ink")),
        sentence(
            "A job then takes ", strong(_RESPONSE.cell(REVIEW.solve(best))), " on average. ", *advice(swept)
        ),
    ]
    rivals = [
        (inputs.limit, "The limit on the sliders"),
        *([(peak(inputs), "The throughput peak")] if has_curve(inputs) and peak(inputs) else []),
        (1, "One job at a time"),
        (found.within(NEAR)[0], f"The smallest limit within {NEAR:.0%} of the best"),
        (None, "No limit"),
    ]
    named = {limit: name + (f", {limit:,}" if (limit or 1) > 1 else "") for limit, name in reversed(rivals)}
    order = dict.fromkeys(limit for limit, _ in rivals if limit != best.limit)
    return Recommendation(words, best, [(named[limit], inputs.replace(limit=limit)) for limit in order])


def _assumptions(inputs: LpsInputs) -> list[str]:
    speed = (
        "The server’s total speed follows the Universal Scalability Law, with the coefficients given."
        if has_curve(inputs)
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
    shown=lambda inputs: [each.name for each in _MEASURES],
    chart=_comparison,
    recommend=_recommend,
    assumptions=_assumptions,
    to_model=lambda inputs: inputs.to(LpsParams, percentiles=False),
)
