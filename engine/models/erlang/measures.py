"""The queue's metrics as arrays, put together from what the exact chain or the limit says of the waits."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...numerics.arrays import Floats
from .params import CallerParams
from .stability import fewest_stable

Measures = dict[str, Floats]
# (servers, arrival rate, mean service, callers) to metrics; the first three broadcast.
Measure = Callable[[ArrayLike, ArrayLike, ArrayLike, CallerParams], Measures]


@dataclass(frozen=True)
class Fates:
    """What becomes of arrivals, as shares of them all. Times are in mean service times."""

    all_busy: Floats
    abandoned: Floats
    answered: Floats  # 1 − abandoned, kept apart so that neither loses its digits
    in_time: Floats
    wait: Floats
    wait_answered: Floats


def lost_at_once(blocked: Floats, admitted: Floats) -> Fates:
    """Erlang B."""
    return Fates(blocked, blocked, admitted, admitted, np.zeros_like(blocked), np.zeros_like(blocked))


def waiting_it_out(all_busy: Floats, servers: Floats, load: Floats, within: Floats) -> Fates:
    """Erlang C: a wait is exponential with rate N − ρ. In overload everyone waits, without end."""
    stable = servers >= fewest_stable(load)
    drain = np.where(stable, servers - load, 1)
    all_busy = np.where(stable, all_busy, 1)
    wait = np.where(stable, all_busy / drain, np.inf)
    in_time = np.where(stable, 1 - all_busy * np.exp(-drain * within), 0)
    return Fates(all_busy, np.zeros_like(wait), np.ones_like(wait), in_time, wait, wait)


def measures(
    fates: Callable[[Floats, Floats, Floats | None, Floats], Fates],
    servers: ArrayLike,
    arrival_rate: ArrayLike,
    mean_service: ArrayLike,
    callers: CallerParams,
) -> Measures:
    """The metrics from `fates(servers, load, patience, answer time)`, which counts in mean service times."""
    servers, rate, service = (np.asarray(each, dtype=float) for each in (servers, arrival_rate, mean_service))
    load = rate * service
    patience = None if callers.mean_patience is None else callers.mean_patience / service
    seen = fates(servers, load, patience, callers.answer_within / service)
    busy = np.minimum(load * seen.answered, servers)
    return {
        "all_busy_probability": seen.all_busy,
        "abandon_probability": seen.abandoned,
        "mean_queue": load * seen.wait,
        "mean_wait": seen.wait * service,
        "mean_wait_answered": seen.wait_answered * service,
        "mean_busy": busy,
        "service_level": np.minimum(seen.in_time, 1),
        "occupancy": busy / servers,
    }
