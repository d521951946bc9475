"""What limited processor sharing measures."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...core import Metric, by_name, lower
from ...over_time.transient import transient_metrics
from .service_params import CLASSES

_RANKS = {"p50": "half", "p95": "95%", "p99": "99%"}


def _can_reject(inputs: Mapping[str, Any]) -> bool:
    return bool(inputs.get("limit")) and (inputs.get("queue_limit"), inputs.get("max_wait")) != (None, None)


def _successes(inputs: Mapping[str, Any]) -> str:
    return "only {jobs} that succeed" if inputs.get("timeout") or _can_reject(inputs) else ""


def _admitted(inputs: Mapping[str, Any]) -> str:
    if not inputs.get("timeout"):
        return "only attempts that are not rejected" if _can_reject(inputs) else ""
    return f"{'attempts let in' if _can_reject(inputs) else 'all attempts'}, even those that time out"


def _attempts_present(inputs: Mapping[str, Any]) -> str:
    """Say which attempts are counted. Unless it is cancelled, one stays after its client gives up."""
    return "all attempts, even those that timed out" if inputs.get("timeout") and not inputs["cancel"] else ""


METRICS = transient_metrics("{Jobs} present", "{Jobs} waiting", _attempts_present) | by_name(
    Metric("mean_response", "Average time to finish", "time", "lower", _successes),
    Metric("mean_wait", "Average wait", "time", "lower", _admitted),
    Metric("mean_time_in_service", "Average time in service", "time", "lower", _admitted),
    Metric("delay_probability", "{Jobs} that wait", "share", "lower", _admitted),
    Metric("time_full_probability", "Share of time at the limit", "share", "lower"),
    Metric("mean_number", "{Jobs} present", "number", "lower", _attempts_present),
    Metric("service_stretch", "Slowdown from sharing the server", "number", "lower", _admitted),
    *(
        Metric(name.format(key), f"Time within which {rank} {label}", "time", "lower", population)
        for name, label, population in (
            ("wait_{}", "start", _admitted),
            ("response_{}", "finish", _successes),
            ("response_{}_at_mean_size", "of average-sized {jobs} finish", _successes),
        )
        for key, rank in _RANKS.items()
    ),
    Metric("success_probability", "{Jobs} that succeed", "share", "higher"),
    Metric("rejected_probability", "Attempts rejected", "share", "lower"),
    Metric("attempts_per_job", "Attempts per {job}", "number", "lower"),
    Metric("attempt_rate", "Attempts {per_time}", "rate", "lower"),
    Metric("goodput", "{Jobs} answered in time {per_time}", "rate", "higher"),
    Metric("wasted_work", "Work wasted on timed-out attempts", "share", "lower"),
    Metric("unrecovered_probability", "Runs that do not recover", "share", "lower"),
    Metric("backlog", "Most {jobs} present at once", "count", "lower", _attempts_present),
    Metric("collapse_load", "Load above which a retry storm can last", "number", "higher"),
    Metric("best_limit", "Best limit", "count"),
    Metric("least_limit", "Smallest limit that meets the targets", "count"),
    Metric("replicas", "Fewest replicas", "count"),
    Metric("near_best_from", "Smallest limit near the best", "count"),
    Metric("near_best_to", "Largest limit near the best", "count"),
    Metric("stable_from", "Smallest limit that keeps up", "count"),
    Metric("stable_to", "Largest limit that keeps up", "count"),
    Metric("throughput_peak", "Limit with the most throughput", "count"),
    Metric("least_response", "Average time to finish at the best limit", "time", "lower"),
    Metric("unlimited_response", "Average time to finish with no limit", "time", "lower"),
    Metric("ample_limit", "Smallest limit nearly as good as none", "count"),
    Metric("gain_over_peak", "Time saved, against the limit with the most throughput", "share"),
    Metric("capacity", "Most load that the server can carry", "number", "higher"),
    Metric("top_speed", "Greatest total speed", "number", "higher"),
    Metric("usl_contention", "Contention", "number", "lower"),
    Metric("usl_coherency", "Coherency cost", "number", "lower"),
    Metric("mean_service", "Time for one {job}", "time", "lower"),
    Metric("worst_miss", "Largest gap between curve and measurement", "share", "lower"),
)
# Where some jobs are urgent, each class has these too, as `urgent_mean_wait` and `other_mean_wait`.
BY_CLASS = ("mean_wait", "mean_response", "response_p95", "response_p99", "success_probability")
METRICS |= by_name(
    *(
        replace(each, name=f"{kind}_{each.name}", template=f"{kind.title()} {{jobs}}: {lower(each.template)}")
        for kind in ("urgent", "other")
        for each in map(METRICS.__getitem__, BY_CLASS)
    )
)


SUCCESSES = ("success_probability", *(f"{kind}_success_probability" for kind in CLASSES))
