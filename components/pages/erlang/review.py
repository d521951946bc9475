"""Staffing in a design review."""

from contextlib import suppress

import numpy as np

from waitfront import erlang
from waitfront.errors import Invalid, Unstable, WaitfrontError
from waitfront.models.erlang.exact import exact_measures
from waitfront.models.erlang.params import MOST_SERVERS
from waitfront.models.erlang.stability import require_stable
from waitfront.models.erlang.targets import METRIC_OF
from waitfront.results import Result

from ...features.review.profile import Comparison, Curve, Measure, Recommendation, Review, Target
from ...frame.wording import sentence, strong
from . import words
from .figures import server_counts
from .inputs import ErlangInputs, to_model

_IN_TIME = Measure("service_level", "Calls answered in time", "share")
_LOST = Measure("abandon_probability", "Calls lost", "share")
_WAIT = Measure("mean_wait", "Mean wait", "seconds")
_BUSY = Measure("occupancy", "Occupancy", "share")
_MEASURES = {
    "lost": (_LOST, _BUSY),
    "waits": (_IN_TIME, _WAIT, _BUSY),
    "gives_up": (_IN_TIME, _LOST, _WAIT, _BUSY),
}
_BEHAVIOUR = {
    "lost": "A caller who finds every server busy is lost, and does not call again (Erlang B).",
    "waits": "Callers wait in order of arrival and never give up (Erlang C). If real ones do, fewer servers "
    "may be enough.",
    "gives_up": "Callers wait in order of arrival and give up after an exponential patience (Erlang A). They "
    "count as missed, and do not call again.",
}


def _solve(inputs: ErlangInputs) -> Result:
    return erlang.exact(to_model(inputs))


def _targets(inputs: ErlangInputs) -> list[Target]:
    params, measure_of = to_model(inputs), {each.metric: each for each in _MEASURES["gives_up"]}
    return [
        Target(measure_of[metric], bound, at_least=name.startswith("min"))
        for name, metric in METRIC_OF.items()
        if (bound := getattr(params, name)) is not None
    ]


def _comparison(shown: ErlangInputs) -> Comparison:
    measure = _MEASURES[shown.when_busy][0]

    def curve(inputs: ErlangInputs) -> Curve:
        params, at = to_model(inputs), None
        with suppress(Unstable):
            value = measure.of(_solve(inputs))
            at = None if value is None else (inputs.servers, value)
        counts = np.asarray(server_counts(params, None))
        found = exact_measures(counts, params.arrival_rate, params.mean_service, params)
        stable = np.isfinite(found["mean_wait"]) & np.isfinite(found[measure.metric])
        return Curve(counts[stable], found[measure.metric][stable], at)

    title = "Each scenario, on the curve of what more or fewer servers would achieve for its traffic."
    return Comparison(title, Measure("servers", "Servers").axis(hoverformat=",d"), measure.axis(), curve)


def _recommend(inputs: ErlangInputs) -> Recommendation:
    params = to_model(inputs)
    try:
        design = erlang.design(params)
    except WaitfrontError as refusal:
        raise Invalid(words.refused(refusal)) from None
    if not (needed := int(design["servers"])):
        return Recommendation(sentence("With no calls, no server is needed."), inputs, label="As it stands")
    roster = f", which is {design['scheduled']:,} scheduled after shrinkage" if params.shrinkage else ""
    advice = [
        sentence(strong(f"Have {words.servers(needed)} on duty{roster}.", "ink")),
        sentence(
            f"That is the fewest that {words.targets(params)}, for {inputs.calls:,.7g} calls "
            f"{words.per_interval(inputs)} of {inputs.mean_service:,.7g} s each. ",
            words.deciding(design.diagnostics["decided_by"]),
        ),
    ]
    counts = sorted(
        {inputs.servers, *range(max(needed - 2, 1), min(needed + 2, MOST_SERVERS) + 1)} - {needed}
    )
    rivals = [
        (
            words.servers(count) + ", as on the sliders" * (count == inputs.servers),
            inputs.replace(servers=count),
        )
        for count in counts
    ]
    return Recommendation(
        advice, inputs.replace(servers=needed), rivals, f"Recommended: {words.servers(needed)}"
    )


def _assumptions(inputs: ErlangInputs) -> list[str]:
    return [
        "Calls arrive at random (Poisson) at a steady rate, for long enough that the queue settles. A day "
        "with peaks needs a plan per interval.",
        "Handling times are exponential, and every server can take every call, one at a time.",
        _BEHAVIOUR[inputs.when_busy],
    ]


REVIEW = Review(
    solve=_solve,
    measures=lambda inputs: _MEASURES[inputs.when_busy],
    targets=_targets,
    uncertain=lambda inputs: ["calls", "mean_service", *["patience"] * (inputs.when_busy == "gives_up")],
    comparison=_comparison,
    recommend=_recommend,
    assumptions=_assumptions,
    require_stable=lambda inputs: require_stable(to_model(inputs)),
)
