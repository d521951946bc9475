"""What the mobile cell measures."""

from ...metrics import Metric, by_name

METRICS = by_name(
    Metric("handover_drop_probability", "Handovers dropped", "share", "lower"),
    Metric("setup_drop_probability", "Setups dropped", "share", "lower"),
    Metric("abandon_probability", "{Jobs} lost for good", "share", "lower"),
    Metric("all_busy_probability", "{Jobs} that find all {servers} busy", "share", "lower"),
    Metric("mean_handovers_waiting", "Handovers waiting", "number", "lower"),
    Metric("mean_setups_waiting", "Setups waiting", "number", "lower"),
    Metric("mean_busy", "{Servers} busy"),
    Metric("handover_drop_rate", "Handovers dropped {per_time}", "rate", "lower"),
    Metric("setup_drop_rate", "Setups dropped {per_time}", "rate", "lower"),
    Metric("servers", "{Servers}", "count", "lower"),
    Metric("limit_servers", "{Servers} by the paper’s limit", "count"),
)
