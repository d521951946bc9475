"""The methods and metrics that serve the papers' theory, not a decision."""

from ...metrics import Metric, by_name
from ...model import Composed, Method
from . import bounds, exact
from .distribution import DistributionParams, distribution

METHODS = {
    "distribution": Method(
        DistributionParams,
        Composed(distribution),
        cost=lambda params: 2 * exact.seconds(params) * (params.using == "exact"),
    ),
}
METRICS = by_name(
    Metric(bounds.LOWER, "{A_tolerant} job’s mean stay, lower bound", "time"),
    Metric(bounds.UPPER, "{A_tolerant} job’s mean stay, upper bound", "time"),
    Metric("unlisted_probability", "Time in states beyond the table", "share"),
)
