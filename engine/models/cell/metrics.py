"""What the mobile cell measures."""

from collections.abc import Mapping
from typing import Any

from ...core import Metric, by_name
from ...over_time.transient import transient_metrics
from .params import CellParams


def _with_redials(inputs: Mapping[str, Any]) -> str:
    return "including redials of dropped handovers" if inputs.get("redial_probability") else ""


def _both_classes(inputs: Mapping[str, Any]) -> str:
    return "new {jobs} and handovers together, each counted once"


METRICS = transient_metrics("Calls present", "Calls waiting") | by_name(
    Metric("overtime", "Channel time, to finish calls", "time", "lower"),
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


def metrics(
    params: CellParams, all_busy: float, setups_waiting: float, handovers_waiting: float
) -> tuple[dict[str, float | None], list[str]]:
    """The metrics and their warnings, by (2.3) and (5.5).

    The paper divides setup drops by λ₁ alone, which can exceed 1: the redials are setups too.
    """
    setup_drops = setups_waiting / params.setup_patience
    handover_drops = handovers_waiting / params.handover_patience
    redials = params.redial_probability * handover_drops
    lost = setup_drops + (1 - params.redial_probability) * handover_drops
    abandoned = _share(lost, params.arrival_rate) or 0.0
    values = {
        "all_busy_probability": all_busy,
        "mean_setups_waiting": setups_waiting,
        "mean_handovers_waiting": handovers_waiting,
        "setup_drop_rate": setup_drops,
        "handover_drop_rate": handover_drops,
        "setup_drop_probability": _share(setup_drops, params.setup_rate + redials),
        "handover_drop_probability": _share(handover_drops, params.handover_rate),
        "abandon_probability": abandoned,
        # The bounds matter only in extreme overload, where 1 − abandoned has lost its digits.
        "mean_busy": min(
            max(params.load * (1 - abandoned), params.servers * all_busy), float(params.servers)
        ),
    }
    return values, [
        f"{name} has no value: no such call arrives." for name, value in values.items() if value is None
    ]


def counted_setup_drop(params: CellParams, values: Mapping[str, float | None]) -> float | None:
    """The share of setups dropped, as their target counts it; None with no new calls.

    A redial comes only while all channels are busy, so many are dropped however rare they are. With few new
    calls they would make up the whole share, and channels would be added to protect next to nobody. So they
    count for at most as many as the new calls that wait, which usually is in full. Both are taken to fare
    alike in the queue.
    """
    found = {name: value for name, value in values.items() if value is not None}
    setup_rate, redialling = params.setup_rate, params.redial_probability
    if not setup_rate or "setup_drop_probability" not in found:
        return None
    all_busy, redials = found["all_busy_probability"], redialling * found["handover_drop_rate"]
    if redials <= setup_rate * all_busy:
        return found["setup_drop_probability"]
    dropped_if_waiting = min(found["setup_drop_rate"] / (setup_rate * all_busy + redials), 1)
    return dropped_if_waiting * 2 * all_busy / (1 + all_busy)


def _share(part: float, whole: float) -> float | None:
    return min(part / whole, 1.0) if whole else None
