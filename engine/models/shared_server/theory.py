"""The methods and metrics that serve the papers' theory, not a decision."""

from ...core.metrics import Metric, by_name
from ...core.params import Params
from ...model import Composed, Method
from . import bounds, effort
from .accuracy import AccuracyParams, accuracy, accuracy_seconds
from .by_count import policy
from .distribution import DistributionParams, distribution
from .optimum import optimum, optimum_seconds
from .params import SharedServerParams
from .paths import PathsParams, paths, paths_seconds
from .static import ConservationParams, StaticCurveParams, conservation, static_curve
from .targets import TargetParams


def inputs_not_in(taken: type[Params]) -> tuple[str, ...]:
    """The inputs that a curve runs along, and those that make no difference to the means on it."""
    return tuple(name for name in SharedServerParams.model_fields if name not in taken.model_fields)


METHODS = {
    "optimum": Method(TargetParams, optimum, cost=optimum_seconds),
    "distribution": Method(DistributionParams, Composed(distribution), cost=effort.of_means(2)),
    "policy": Method(SharedServerParams, policy, cost=effort.of_means(1)),
    "accuracy": Method(AccuracyParams, Composed(accuracy), cost=accuracy_seconds),
    "static_curve": Method(
        StaticCurveParams,
        static_curve,
        varies=inputs_not_in(StaticCurveParams),
        cost=lambda params: effort.of_means(params.points, threshold=1)(params),
    ),
    "conservation": Method(
        ConservationParams,
        Composed(conservation),
        varies=inputs_not_in(ConservationParams),
        cost=effort.region,
    ),
    "paths": Method(
        PathsParams, Composed(paths), cost=lambda params: paths_seconds(params) + effort.of_means(1)(params)
    ),
}
METRICS = by_name(
    Metric(bounds.LOWER, "Average time to finish, lower bound", "time"),
    Metric(bounds.UPPER, "Average time to finish, upper bound", "time"),
    Metric("unlisted_probability", "Time in states beyond the table", "share"),
    Metric("rate_ratio", "{Eager} service rate ÷ {tolerant} service rate"),
    Metric("blocking_error", "The approximation’s error on loss", "share", "lower"),
    Metric("delay_error", "The approximation’s error on delay", "share", "lower"),
)
