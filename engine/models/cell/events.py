"""A short run of the cell, event by event."""

from ...over_time.events import EventsModel
from ...sampling.timeline import Ratio, Timeline
from .params import CellParams
from .simulation import LEAST_RATE
from .transient_simulation import TRANSIENT_SIMULATOR


def _ratios(params: CellParams, rows: Timeline) -> dict[str, Ratio]:
    setup, lost, redials = rows.job_class == "setup", rows.state == "lost", rows.event == "redials"
    setup_drops, handover_drops = setup & lost, (~setup & lost) | redials
    return {
        "handover_drop_probability": (handover_drops, ~setup & rows.arrives),
        "setup_drop_probability": (setup_drops, (setup & rows.arrives) | redials),
        "abandon_probability": (lost, rows.arrives),
        "all_busy_probability": (rows.arrives & (rows.state == "waiting"), rows.arrives),
        "mean_handovers_waiting": rows.time_average(rows.count("waiting", "handover")),
        "mean_setups_waiting": rows.time_average(rows.count("waiting", "setup")),
        "mean_busy": rows.time_average(rows.count("in_service")),
        "handover_drop_rate": (handover_drops, rows.steps),
        "setup_drop_rate": (setup_drops, rows.steps),
    }


EVENTS_MODEL = EventsModel(
    TRANSIENT_SIMULATOR,
    classes=lambda params: ("setup", "handover"),
    load=lambda params: params.load * (params.arrival_rate >= LEAST_RATE),
    ratios=_ratios,
    counters=("handover_drop_probability", "setup_drop_probability"),
)
