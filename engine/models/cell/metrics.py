"""What the mobile cell measures."""

from collections.abc import Mapping
from typing import Any

from ...core.metrics import Metric, by_name


def _with_redials(inputs: Mapping[str, Any]) -> str:
    return "including redials of dropped handovers" if inputs.get("redial_probability") else ""


def _both_classes(inputs: Mapping[str, Any]) -> str:
    return "new {jobs} and handovers together, each counted once"


METRICS = by_name(
    Metric("handover_drop_probability", "Handovers dropped", "share", "lower"),
    Metric("setup_drop_probability", "New {jobs} dropped", "share", "lower", _with_redials),
    Metric("abandon_probability", "{Jobs} lost for good", "share", "lower", _both_classes),
    Metric("all_busy_probability", "{Jobs} that find all {servers} busy", "share", "lower", _both_classes),
    Metric("mean_handovers_waiting", "Handovers waiting", "number", "lower"),
    Metric("mean_setups_waiting", "New {jobs} waiting", "number", "lower", _with_redials),
    Metric("mean_busy", "{Servers} busy"),
    Metric("handover_drop_rate", "Handovers dropped {per_time}", "rate", "lower"),
    Metric("setup_drop_rate", "New {jobs} dropped {per_time}", "rate", "lower", _with_redials),
    Metric("servers", "{Servers}", "count", "lower"),
    Metric("limit_servers", "{Servers} by the paper’s approximation", "count"),
)
