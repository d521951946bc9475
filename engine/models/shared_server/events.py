"""A short run of the shared server, event by event."""

import numpy as np

from ...numerics.arrays import Floats
from ...over_time.events import EventsModel
from ...sampling.timeline import Ratio, Timeline
from .params import SharedServerParams
from .policy import most_eager, step_at, steps
from .tails import PERCENTILES, count_metrics
from .transient_simulation import TRANSIENT_SIMULATOR


def _ratios(params: SharedServerParams, rows: Timeline) -> dict[str, Ratio]:
    eager, tolerant, finishes = rows.job_class == "eager", rows.present("tolerant"), rows.event == "finishes"
    return {
        "blocking_probability": (rows.state == "lost", eager & rows.arrives),
        "mean_number": rows.time_average(tolerant),
        "mean_sojourn": rows.mean_elapsed(~eager & finishes),
        "mean_eager_sojourn": rows.mean_elapsed(eager & (finishes | (rows.event == "leaves"))),
        **count_metrics(rows.time_average(tolerant == count, count == 0) for count in range(params.counts)),
    }


def _percentiles(params: SharedServerParams, rows: Timeline) -> dict[str, float | None]:
    stays = (rows.job_class == "tolerant") & (rows.event == "finishes")
    return {name: rows.percentile(stays, share) for name, share in PERCENTILES.items() if params.percentiles}


def _columns(params: SharedServerParams, rows: Timeline) -> dict[str, Floats]:
    policy = steps(params)
    in_force = step_at(policy, rows.present("tolerant"))
    # Under processor sharing, one eager job takes the whole server.
    shares = [1 / step.sub_policy.eager_places if step.sub_policy.sharing == "cd" else 1.0 for step in policy]
    held = rows.count("in_service", "eager") * np.take(shares, in_force)
    return {"gate": np.take([step.gate for step in policy], in_force), "spare": np.maximum(1 - held, 0.0)}


def _seconds_per_arrival(params: SharedServerParams) -> float:
    """The kernel searches and shifts the waiting room at each event, and the room may be full."""
    policy = steps(params)
    return 3e-5 + 5e-7 * min(most_eager(policy), 48) + 1e-6 * max(step.sub_policy.room for step in policy)


EVENTS_MODEL = EventsModel(
    TRANSIENT_SIMULATOR,
    classes=lambda params: ("eager", "tolerant"),
    load=lambda params: params.offered_load,
    ratios=_ratios,
    counters=("blocking_probability", "mean_sojourn", "mean_number"),
    percentiles=_percentiles,
    columns=_columns,
    seconds_per_arrival=_seconds_per_arrival,
)
