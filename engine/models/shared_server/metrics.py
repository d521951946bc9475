"""What the shared server measures."""

from ...metrics import Metric, by_name

METRICS = by_name(
    Metric("blocking_probability", "{Eager} jobs lost", "share", "lower"),
    Metric("mean_number", "{Tolerant} jobs present", "number", "lower"),
    Metric("mean_sojourn", "{A_tolerant} job’s mean stay", "time", "lower"),
    Metric("sojourn_p50", "{A_tolerant} job’s stay, median", "time", "lower"),
    Metric("sojourn_p95", "{A_tolerant} job’s stay, 95th percentile", "time", "lower"),
    Metric("sojourn_p99", "{A_tolerant} job’s stay, 99th percentile", "time", "lower"),
    Metric("mean_eager_sojourn", "An admitted {eager} job’s stay", "time", "lower"),
    Metric("threshold", "Threshold", "count"),
    Metric("p_at_threshold", "Share admitted at the threshold", "share"),
    Metric("speed", "Server speed", "number", "lower"),
    Metric("threshold_blocking_probability", "{Eager} jobs lost under the best threshold", "share", "lower"),
    Metric(
        "threshold_mean_sojourn", "{A_tolerant} job’s mean stay under the best threshold", "time", "lower"
    ),
)
