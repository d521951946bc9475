"""An event-by-event run of the cell."""

import math

import numpy as np
from numpy.typing import NDArray

from ...core import Invalid, input_names
from ...numerics.arrays import Floats
from ...sampling.replicate import Replication, Simulator, Totals, chunks
from . import kernel
from .metrics import METRICS
from .params import CellParams

LEAST_RATE = 1e-100


def replicate(params: CellParams, replication: Replication) -> Totals:
    """One replication from an empty cell. Drops are counted one by one, not derived from the queues."""
    rng = replication.rng
    cell = kernel.Cell([params], rng.spawn(1)[0])  # its own stream, so every policy sees the same calls
    for arrivals in (replication.warm_up, replication.measured):
        cell.sums[:] = 0
        for count in chunks(arrivals):
            cell.feed(*draw_arrivals(params, rng, count))
    sums = cell.sums.tolist()
    time, offered = sums[kernel.TIME], sums[kernel.SETUPS] + sums[kernel.HANDOVERS]
    setup_drops, handover_drops = sums[kernel.SETUP_DROPS], sums[kernel.HANDOVER_DROPS]
    return {
        "all_busy_probability": (sums[kernel.FOUND_BUSY], offered),
        "mean_setups_waiting": (sums[kernel.SETUP_AREA], time),
        "mean_handovers_waiting": (sums[kernel.HANDOVER_AREA], time),
        "setup_drop_rate": (setup_drops, time),
        "handover_drop_rate": (handover_drops, time),
        "setup_drop_probability": _share(setup_drops, sums[kernel.SETUPS] + sums[kernel.REDIALS]),
        "handover_drop_probability": _share(handover_drops, sums[kernel.HANDOVERS]),
        "abandon_probability": _share(setup_drops + handover_drops - sums[kernel.REDIALS], offered),
        "mean_busy": (sums[kernel.BUSY_AREA], time),
    }


def draw_arrivals(
    params: CellParams, rng: np.random.Generator, count: int
) -> tuple[Floats, NDArray[np.uint8]]:
    """Gaps, and each call's class, as `kernel.Cell.feed` takes them."""
    rate = max(params.arrival_rate, LEAST_RATE)
    gaps, is_handover = rng.standard_exponential(count) / rate, rng.random(count) >= params.setup_rate / rate
    return gaps, is_handover.view(np.uint8)


def _share(dropped: float, arrived: float) -> tuple[float, float]:
    """Calls left over from the warm-up could otherwise lift a share near 1 above it."""
    return min(dropped, arrived), arrived


def relaxation(params: CellParams) -> float:
    """Roughly how many arrivals it takes to forget the empty start.

    The channels fill in a holding time, or a few if they are many. The waiting calls then settle like an
    M/M/1 queue, or within the longest time that a call can wait, a redial included, if that is shorter.
    """
    if params.arrival_rate < LEAST_RATE:
        rates = ["setup_rate", "handover_rate"]
        either = input_names(rates, " or ")
        raise Invalid(f"With no calls there is nothing to simulate. Raise {either}.", rates)
    filling = params.mean_service * (1 + math.log1p(params.load) / 8)
    queueing = params.mean_service / max(math.sqrt(params.servers) - math.sqrt(params.load), 1e-15) ** 2
    return 1 + params.arrival_rate * (
        filling + min(queueing, params.setup_patience + params.handover_patience)
    )


def scales(params: CellParams) -> dict[str, float]:
    """Each metric's worst value while all channels are busy: every call waits, and is then dropped."""
    setups = params.setup_rate + params.redial_probability * params.handover_rate
    return {
        "mean_setups_waiting": setups * params.setup_patience,
        "mean_handovers_waiting": params.handover_rate * params.handover_patience,
        "setup_drop_rate": setups,
        "handover_drop_rate": params.handover_rate,
    }


SIMULATOR = Simulator(
    model="cell",
    relaxation=relaxation,
    replicate=replicate,
    headline=("setup_drop_probability", "handover_drop_probability"),
    shares=tuple(name for name, metric in METRICS.items() if metric.unit == "share"),
    scales=scales,
)
