"""What the many-server queue measures."""

from collections.abc import Mapping
from typing import Any

from ...core import Metric, by_name
from ...over_time.transient import transient_metrics


def _can_lose(inputs: Mapping[str, Any]) -> bool:
    return inputs.get("mean_patience") is not None or inputs.get("queue_limit") is not None


def _attempts(inputs: Mapping[str, Any]) -> str:
    return "each redial counts again" if _can_lose(inputs) and inputs.get("redial_probability") else ""


def _lost_too(inputs: Mapping[str, Any]) -> str:
    if _attempts(inputs):
        return "all attempts, even redials and lost ones"
    return "all {jobs}, even those that are lost" if _can_lose(inputs) else ""


METRICS = transient_metrics("Calls present", "Calls waiting") | by_name(
    Metric("overtime", "Overtime, to finish calls", "time", "lower"),
    Metric("service_level", "{Jobs} answered in time", "share", "higher", _lost_too),
    Metric("all_busy_probability", "{Jobs} that find all {servers} busy", "share", "lower", _lost_too),
    Metric("abandon_probability", "{Jobs} lost", "share", "lower", _attempts),
    Metric("rejected_probability", "{Jobs} turned away at once", "share", "lower", _attempts),
    Metric("attempts_per_job", "Attempts per {job}", "number", "lower"),
    Metric("mean_wait", "Average wait", "time", "lower", _lost_too),
    Metric("mean_wait_answered", "Average wait of answered {jobs}", "time", "lower"),
    Metric("mean_response", "Average time to finish, of answered {jobs}", "time", "lower"),
    Metric("wait_p99", "99% wait at most", "time", "lower", _lost_too),
    Metric("backlog", "Most {jobs} waiting at once", "count", "lower"),
    Metric("mean_queue", "{Jobs} waiting", "number", "lower"),
    Metric("mean_busy", "{Servers} busy"),
    Metric("occupancy", "Occupancy", "share"),
    Metric("servers", "{Servers}", "count", "lower"),
    Metric("scheduled", "{Servers} scheduled, after shrinkage", "count", "lower"),
    Metric("fractional_servers", "{Servers}, not rounded up", "number", "lower"),
    Metric("square_root_servers", "{Servers} by the square-root rule", "count"),
    Metric("intervals", "Intervals", "count"),
    Metric("calls", "{Jobs}"),
    Metric("server_hours", "{Server} hours", "number", "lower"),
    Metric("scheduled_hours", "Scheduled hours, after shrinkage", "number", "lower"),
    Metric("paid_hours", "Paid hours, in shifts", "number", "lower"),
    Metric("cost", "Cost", "number", "lower"),
    Metric("overtime_hours", "Overtime hours, to finish {jobs}", "number", "lower"),
    Metric("intervals_missed", "Intervals under target", "count", "lower"),
    Metric("peak_servers", "{Servers} at the peak", "count", "lower"),
    Metric("peak_scheduled", "{Servers} scheduled at the peak", "count", "lower"),
    Metric("max_arrival_rate", "Highest arrival rate", "rate", "higher"),
    Metric("max_load", "Highest load, in busy {servers}", "number", "higher"),
    Metric("erlang_b", "Calls lost if none waits (Erlang B)", "share", "lower"),
    Metric("erlang_c", "Calls that wait if none gives up (Erlang C)", "share", "lower"),
)
