"""What the many-server queue measures."""

from ...metrics import Metric, by_name

METRICS = by_name(
    Metric("service_level", "Calls answered in time", "share", "higher"),
    Metric("all_busy_probability", "Calls that find all servers busy", "share", "lower"),
    Metric("abandon_probability", "Calls lost", "share", "lower"),
    Metric("mean_wait", "Mean wait", "time", "lower"),
    Metric("mean_wait_answered", "Mean wait of answered calls", "time", "lower"),
    Metric("mean_queue", "Calls waiting", "number", "lower"),
    Metric("mean_busy", "Servers busy"),
    Metric("occupancy", "Occupancy", "share"),
    Metric("servers", "Servers", "count", "lower"),
    Metric("scheduled", "Servers scheduled, after shrinkage", "count", "lower"),
    Metric("fractional_servers", "Servers, not rounded up", "number", "lower"),
    Metric("square_root_servers", "Servers by the square-root rule", "count"),
    Metric("intervals", "Intervals", "count"),
    Metric("calls", "Calls"),
    Metric("server_hours", "Server hours", "number", "lower"),
    Metric("scheduled_hours", "Scheduled hours, after shrinkage", "number", "lower"),
    Metric("peak_servers", "Servers at the peak", "count", "lower"),
    Metric("peak_scheduled", "Servers scheduled at the peak", "count", "lower"),
    Metric("max_arrival_rate", "Highest arrival rate", "rate", "higher"),
    Metric("max_load", "Highest load, in erlangs", "number", "higher"),
    Metric("erlang_b", "Calls lost if none waits (Erlang B)", "share", "lower"),
    Metric("erlang_c", "Calls that wait if none gives up (Erlang C)", "share", "lower"),
)
