"""A short run of the many-server queue, event by event."""

from ...over_time.events import EventsModel
from ...sampling.timeline import Ratio, Timeline
from .params import PlayedParams
from .simulation import LEAST_LOAD
from .transient_simulation import TRANSIENT_SIMULATOR


def _ratios(params: PlayedParams, rows: Timeline) -> dict[str, Ratio]:
    """A call counts when its wait ends, one way or the other."""
    answered, lost, busy = rows.enters_service, rows.state == "lost", rows.count("in_service")
    return {
        "service_level": (answered & (rows.elapsed <= params.answer_within), answered | lost),
        "all_busy_probability": (rows.arrives & ~answered, rows.arrives),
        "abandon_probability": (lost, answered | lost),
        "mean_wait": rows.mean_elapsed(answered | lost),
        "mean_wait_answered": rows.mean_elapsed(answered),
        "mean_queue": rows.time_average(rows.count("waiting")),
        "mean_busy": rows.time_average(busy),
        "occupancy": rows.time_average(busy / params.servers),
    }


EVENTS_MODEL = EventsModel(
    TRANSIENT_SIMULATOR,
    classes=lambda params: ("call",),
    load=lambda params: params.load * (params.load > LEAST_LOAD),
    ratios=_ratios,
    counters=("service_level", "abandon_probability", "mean_wait"),
)
