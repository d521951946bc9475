"""What a search for the best limit is asked."""

from typing import Annotated, Any, Literal

from pydantic import Field

from ...core import MOST_JOBS, Help, Labels, OptionalShare, Params, RunParams, Slider
from ...decide.decision import Priced
from .params import LARGEST_LIMIT, LpsParams
from .service_params import MOST_REPLICAS

# The metric that each target bounds.
TARGETS = {
    "max_mean_response": "mean_response",
    "max_response_p95": "response_p95",
    "max_response_p99": "response_p99",
    "max_wait_p99": "wait_p99",
    "max_urgent_response_p99": "urgent_response_p99",
    "max_other_response_p99": "other_response_p99",
    "min_success": "success_probability",
}
_USUAL_SUCCESS = 0.99
# What the targets on time have in common.
_TimeTarget = Annotated[
    float | None,
    Field(ge=1e-9, le=1e12),
    Help("{time_units}", "Take it from your service-level objective, or leave it empty."),
    Slider(0.001, 1000, log=True),
]


def _longest(title: str, description: str) -> Any:
    return Field(None, title=title, description=f"{description} Only those that succeed count.")


class Targets(Params):
    max_mean_response: _TimeTarget = _longest(
        "Longest average time", "The most that {jobs} may take on average."
    )
    max_response_p95: _TimeTarget = _longest(
        "95% finish within", "The time within which 95% of {jobs} must finish (p95)."
    )
    max_response_p99: _TimeTarget = _longest(
        "99% finish within", "The time within which 99% of {jobs} must finish (p99)."
    )
    max_wait_p99: _TimeTarget = Field(
        default=None,
        title="99% start within",
        description="The longest that 99% of {jobs} may wait: an inference server’s time to first token.",
    )
    max_urgent_response_p99: _TimeTarget = _longest(
        "99% of urgent {jobs} finish within", "The same target, for the urgent {jobs} alone."
    )
    max_other_response_p99: _TimeTarget = _longest(
        "99% of other {jobs} finish within", "The same target, for the {jobs} that are not urgent."
    )
    min_success: Annotated[
        OptionalShare,
        Field(
            title="Share that must succeed",
            description="The share of {jobs} that must be answered in time, on any attempt. If you leave it "
            "out, it is 99% wherever {jobs} can fail.",
        ),
        Help("share", "Take it from your availability objective."),
        Labels(none="99"),
        Slider(0.9, 1, 0.001),
    ] = None


def implied_targets(params: Any) -> dict[str, float]:
    """A default target on success wherever jobs can fail, since failing would meet any target on time."""
    is_unguarded = params.can_fail and getattr(params, "min_success", None) is None
    return {"min_success": _USUAL_SUCCESS} if is_unguarded else {}


def has_percentile_target(params: Targets) -> bool:
    return any(getattr(params, name) for name in TARGETS if name.endswith(("p95", "p99")))


class EstimateParams(LpsParams):
    """A queue, and one short simulation of it."""

    seed: Annotated[int, RunParams.model_fields["seed"]] = 0
    jobs: Annotated[
        int | None,
        Field(
            ge=100,
            le=MOST_JOBS,
            title="Arrivals to simulate",
            description="For each setting that has to be simulated. A verification may run for longer.",
        ),
        Labels(none="a million"),
        Help("arrivals", "Raise it to tell two settings apart: four times as many halve the noise."),
    ] = None


class AutoParams(Targets, EstimateParams):
    """A queue, and the targets that its answer must be able to judge."""


class DesignParams(Priced, AutoParams):
    """A queue whose best limit is wanted."""

    limit: Annotated[
        int | None,
        Field(
            ge=1,
            le=LARGEST_LIMIT,
            title="Largest limit to try",
            description="With none, the search goes on for as long as a larger limit is better.",
        ),
        Help("{jobs}", "Set it if memory or connections cap what the server can hold."),
    ] = None
    using: Annotated[
        Literal["exact", "formula", "simulate"],
        Field(
            title="Search with",
            description="The method that judges each limit. Where the exact method does not apply, a "
            "simulation takes its place.",
        ),
        Help("a choice", "The approximation gives the paper’s advice, which is not verified."),
        Labels(exact="Exact", formula="Approximation", simulate="Simulation"),
    ] = "exact"
    max_replicas: Annotated[
        int | None,
        Field(
            ge=1,
            le=MOST_REPLICAS,
            title="Most replicas to try",
            description="Find the fewest replicas, up to this many, that meet the targets. "
            "With none, their number stays as it is.",
        ),
        Help("servers", "The most that you would pay for."),
        Slider(1, 32),
    ] = None
