"""The concurrency limit in a design review."""

from contextlib import suppress

from waitfront import lps
from waitfront.errors import Invalid, TooLarge, Unstable
from waitfront.models.lps.design import NEAR
from waitfront.models.lps.params import LpsParams
from waitfront.models.lps.speed import has_curve, peak, require_stable
from waitfront.results import Result
from waitfront.sampling.laws import SCV_RANGE

from ...features.review.profile import Comparison, Curve, Measure, Recommendation, Review
from ...frame.wording import sentence, strong
from .advice import advice
from .inputs import LpsInputs
from .sweep import sweep

_RESPONSE = Measure("mean_response", "Mean response", "time")
_MEASURES = (
    _RESPONSE,
    Measure("delay_probability", "Jobs that wait", "share"),
    Measure("mean_wait", "Mean wait", "time"),
)


def _solve(inputs: LpsInputs) -> Result:
    means_only = inputs.to(LpsParams, percentiles=False)
    with suppress(Invalid, TooLarge):
        return lps.exact(means_only)
    return lps.formula(means_only)


def _uncertain(inputs: LpsInputs) -> list[str]:
    laws = {"service_scv": inputs.service_law, "arrival_scv": inputs.arrival_law}
    free = [name for name, law in laws.items() if law is None or SCV_RANGE[law][0] < SCV_RANGE[law][1]]
    return ["load", *free, *["usl_contention"] * (inputs.usl_contention < 1), "usl_coherency"]


def _against_limit(inputs: LpsInputs) -> Curve:
    swept, at = sweep(inputs), None
    with suppress(Unstable):
        at = (inputs.limit, _solve(inputs)["mean_response"]) if inputs.limit else None
    if not (swept and (found := swept.trusted)):
        return Curve([], [], at)
    return Curve(found.limits, found.responses * inputs.mean_service, at)


def _comparison(_: LpsInputs) -> Comparison:
    limits = Measure("limit", "Concurrency limit").axis(hoverformat="d")
    title = "Each scenario at its limit, on its mean response at every stable limit. Lower is better."
    return Comparison(title, limits, _RESPONSE.axis(log=True), _against_limit)


def _recommend(inputs: LpsInputs) -> Recommendation:
    if not ((swept := sweep(inputs)) and (found := swept.trusted)):
        _solve(inputs)  # its refusal is the one that says what to change
        raise Invalid("No method here can compare the limits at this setting; simulate each instead.")
    keep = found.trend == "makes no difference" and inputs.limit in swept.stable
    best = inputs if keep else inputs.replace(limit=found.best)
    verb = "Keep the limit at" if best == inputs else "Set the limit to"
    words = [
        sentence(strong(f"{verb} {best.limit:,}.", "ink")),
        sentence("A job then takes ", strong(_RESPONSE.cell(_solve(best))), " on average. ", *advice(swept)),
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


REVIEW = Review(
    solve=_solve,
    measures=lambda _: _MEASURES,
    targets=lambda _: (),
    uncertain=_uncertain,
    comparison=_comparison,
    recommend=_recommend,
    assumptions=_assumptions,
    require_stable=require_stable,
)
