"""The queue's metrics as arrays, from the exact or the approximate shares and waits of arrivals."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...core import spend
from ...numerics.arrays import Floats
from .params import CallerParams
from .redials import offered_load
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
    rejected: Floats = field(default_factory=lambda: np.zeros(()))  # the part of `abandoned` that never waits


# (servers, load, patience, answer time, waiting places) to fates.
FatesOf = Callable[[Floats, Floats, Floats | None, Floats, int | None], Fates]


def lost_at_once(blocked: Floats, admitted: Floats) -> Fates:
    """Erlang B."""
    return Fates(
        blocked, blocked, admitted, admitted, np.zeros_like(blocked), np.zeros_like(blocked), blocked
    )


def waiting_it_out(all_busy: Floats, servers: Floats, load: Floats, within: Floats) -> Fates:
    """Erlang C: a wait is exponential with rate N − ρ. In overload everyone waits, without end."""
    stable = servers >= fewest_stable(load)
    drain = np.where(stable, servers - load, 1)
    all_busy = np.where(stable, all_busy, 1)
    wait = np.where(stable, all_busy / drain, np.inf)
    in_time = np.where(stable, 1 - all_busy * np.exp(-drain * within), 0)
    return Fates(all_busy, np.zeros_like(wait), np.ones_like(wait), in_time, wait, wait)


def measures(
    fates: FatesOf,
    servers: ArrayLike,
    arrival_rate: ArrayLike,
    mean_service: ArrayLike,
    callers: CallerParams,
) -> Measures:
    """The metrics from `fates`, which counts in mean service times. An overloaded setting waits for ever."""
    servers, rate, service = (np.asarray(each, dtype=float) for each in (servers, arrival_rate, mean_service))
    load = offered = rate * service
    patience = None if callers.mean_patience is None else callers.mean_patience / service

    def fates_at(erlangs: Floats, within: Floats) -> Fates:
        spend(3e-4 + 4e-5 * np.broadcast(servers, erlangs).size)
        if callers.never_waits:
            return fates(servers, erlangs, np.zeros_like(service), within, None)
        return fates(servers, erlangs, patience, within, callers.queue_limit)

    if callers.redials:
        stable = (servers >= fewest_stable(load)) | (not callers.answers_all)
        no_time = np.zeros_like(service)
        offered = offered_load(
            np.where(stable, load, 0),
            callers.redial_probability,
            lambda each: fates_at(each, no_time).answered,
        )
    seen = fates_at(offered, callers.answer_within / service)
    busy = np.minimum(offered * seen.answered, servers)
    found = {
        "all_busy_probability": seen.all_busy,
        "abandon_probability": seen.abandoned,
        "mean_queue": offered * seen.wait,
        "mean_wait": seen.wait * service,
        "mean_wait_answered": seen.wait_answered * service,
        "mean_response": (seen.wait_answered + 1) * service,
        "mean_busy": busy,
        "service_level": np.minimum(seen.in_time, 1),
        "occupancy": busy / servers,
    }
    if callers.queue_limit is not None:
        found["rejected_probability"] = seen.rejected + np.zeros_like(busy)
    if not callers.redials:
        return found
    found["attempts_per_job"] = np.maximum(offered / np.maximum(load, 1e-300), 1)
    overloaded = {"mean_wait": np.inf, "service_level": 0.0}
    return {name: np.where(stable, value, overloaded.get(name, 1.0)) for name, value in found.items()}
