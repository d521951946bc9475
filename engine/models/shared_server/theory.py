"""The methods and metrics that serve the papers' theory, not a decision."""

from ...metrics import Metric, by_name
from ...model import Composed, Method
from ...params import Params
from . import bounds, exact
from .accuracy import AccuracyParams, accuracy, accuracy_seconds
from .by_count import policy
from .distribution import DistributionParams, distribution
from .optimum import optimum, optimum_seconds
from .params import SharedServerParams
from .paths import PathsParams, paths
from .static import ConservationParams, StaticCurveParams, conservation, static_curve, static_curve_seconds
from .targets import TargetParams


def beyond(taken: type[Params]) -> tuple[str, ...]:
    """The inputs that a curve runs along, and those that make no difference to the means on it."""
    return tuple(name for name in SharedServerParams.model_fields if name not in taken.model_fields)


METHODS = {
    "optimum": Method(TargetParams, optimum, cost=optimum_seconds),
    "distribution": Method(
        DistributionParams,
        Composed(distribution),
        cost=lambda params: 2 * exact.seconds(params) * (params.using == "exact"),
    ),
    "policy": Method(SharedServerParams, policy),
    "accuracy": Method(AccuracyParams, Composed(accuracy), cost=accuracy_seconds),
    "static_curve": Method(
        StaticCurveParams, static_curve, varies=beyond(StaticCurveParams), cost=static_curve_seconds
    ),
    "conservation": Method(ConservationParams, Composed(conservation), varies=beyond(ConservationParams)),
    "paths": Method(PathsParams, Composed(paths)),
}
METRICS = by_name(
    Metric(bounds.LOWER, "{A_tolerant_job}’s mean stay, lower bound", "time"),
    Metric(bounds.UPPER, "{A_tolerant_job}’s mean stay, upper bound", "time"),
    Metric("unlisted_probability", "Time in states beyond the table", "share"),
    Metric("rate_ratio", "{Eager} service rate ÷ {tolerant} service rate"),
    Metric("blocking_error", "The limit’s error on loss", "share", "lower"),
    Metric("delay_error", "The limit’s error on delay", "share", "lower"),
)
