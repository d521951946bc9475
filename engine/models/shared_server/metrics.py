"""What the shared server measures."""

from ...core import Metric, by_name
from ...over_time.transient import transient_metrics
from . import bounds

METRICS = transient_metrics("{Tolerant_jobs} present") | by_name(
    Metric("blocking_probability", "{Eager_jobs} lost", "share", "lower"),
    Metric("mean_number", "{Tolerant_jobs} present", "number", "lower"),
    Metric("mean_sojourn", "{A_tolerant_job}’s average time to finish", "time", "lower"),
    Metric("sojourn_p50", "Half of {tolerant_jobs} finish within", "time", "lower"),
    Metric("sojourn_p95", "95% of {tolerant_jobs} finish within", "time", "lower"),
    Metric("sojourn_p99", "99% of {tolerant_jobs} finish within", "time", "lower"),
    Metric("backlog", "Most {tolerant_jobs} present at once", "count", "lower"),
    Metric("mean_eager_sojourn", "An admitted {eager_job}’s time to finish", "time", "lower"),
    Metric("threshold", "Threshold", "count"),
    Metric("p_at_threshold", "Share admitted at the threshold", "share"),
    Metric("speed", "Server speed", "number", "lower"),
    Metric("speed_admitting_everyone", "Server speed needed if everyone is admitted", "number", "lower"),
    Metric("shut_probability", "Time with admissions stopped", "share"),
    Metric("mean_shut_spell", "Length of a stop in admissions", "time"),
    Metric("lost_per_spell", "{Eager_jobs} lost in one stop"),
    Metric("cost", "Cost {per_time}", "number", "lower"),
    Metric("break_even_price_per_loss", "Price of a lost job at which admitting everyone costs the same"),
    Metric("break_even_price_per_speed", "Price of capacity at which the faster server costs the same"),
    Metric("eager_arrival_rate", "{Eager_jobs} that arrive {per_time}", "rate"),
    Metric("eager_load_at_speed", "{Eager} load at the server’s speed"),
    Metric("tolerant_load", "{Tolerant} load at the server’s speed"),
    Metric("unstable_arrival_rate", "Lowest {tolerant} arrival rate that overloads", "rate", "higher"),
    Metric("unstable_service_rate", "Highest {tolerant} service rate that overloads", "rate", "lower"),
    Metric("comfortable_arrival_rate", "{Tolerant} arrival rate that leaves room to spare", "rate"),
    Metric("comfortable_speed", "Server speed that leaves room to spare"),
    Metric("threshold_blocking_probability", "{Eager_jobs} lost under the best threshold", "share", "lower"),
    Metric("threshold_mean_sojourn", "Average time to finish under the best threshold", "time", "lower"),
    Metric(bounds.LOWER, "Average time to finish, lower bound", "time"),
    Metric(bounds.UPPER, "Average time to finish, upper bound", "time"),
    Metric("unlisted_probability", "Time in states beyond the table", "share"),
    Metric("rate_ratio", "{Eager} service rate ÷ {tolerant} service rate"),
    Metric("blocking_error", "The approximation’s error on loss", "share", "lower"),
    Metric("delay_error", "The approximation’s error on delay", "share", "lower"),
)
