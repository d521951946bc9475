"""Spread the arrivals of a log whose clock is too coarse to tell them apart.

A clock that ticks once a second gives all of a second's jobs the same time. Taken as written, they would
arrive in one burst and queue behind each other. Given their number, random (Poisson) arrivals are uniform
over the tick, so each job gets a uniform offset.
"""

from dataclasses import replace

import numpy as np

from ..core import Invalid
from .jobs import Jobs
from .options import named
from .timeline import DAY, SECOND
from .times import Ticks
from .traffic import SERVED

_MINUTE = 60 * SECOND
_UNITS = {"day": DAY, "hour": 60 * _MINUTE, "minute": _MINUTE, "second": SECOND}
# A tie is a job with the same time as an earlier one. A few ties say nothing about the clock.
_LEAST_TIES = 5
_LEAST_SHARE_OF_TIES = 0.001
# A finer tick changes a wait by under a tenth of a job, and the SCV of the gaps by about 0.01 at most.
_TICKS_PER_JOB = 10
_TICKS_PER_GAP = 4


def spread_arrivals(files: list[Jobs], notes: list[str]) -> list[Jobs]:
    """Spread arrivals over the tick of a coarse clock. Files with the same tick are judged together."""
    ticks = [_tick_of(jobs.stamps) for jobs in files]
    earliest = np.argmin([jobs.instants.min() for jobs in files])
    spread, rng = list(files), np.random.default_rng(0)
    for tick in sorted(set(ticks)):
        places = [place for place, each in enumerate(ticks) if each == tick]
        stamps = np.concatenate([files[place].stamps for place in places])
        served = [files[place].sizes[files[place].fates == SERVED] for place in places]
        mean_size = float(np.concatenate(served).mean())
        if not _is_coarse(tick, stamps, mean_size):
            continue
        _require_spreadable(tick, mean_size)
        for place in places:
            # Where the log stamps a job's end, moving the end moves the arrival by as much.
            instants = files[place].instants
            offsets = rng.integers(tick, size=len(instants))
            if place == earliest:
                offsets[instants.argmin()] = 0  # a window counts its seconds from the first arrival
            spread[place] = replace(files[place], instants=instants + offsets)
        notes.append(
            f"The log's clock ticks every {_in_words(tick)}, so some jobs have the same time. The arrivals "
            "were spread at random over each tick, from a fixed seed; any bursts within a tick are not "
            f"seen. If those jobs really arrived together, set {named('exact_times')}."
        )
    return spread


def _tick_of(stamps: Ticks) -> int:
    """The longest step that divides a day and every gap, in nanoseconds. It is 0 if there is no gap."""
    step = int(np.gcd.reduce(np.diff(stamps)))
    tick = int(np.gcd(step, DAY)) if step else 0
    # The same number of jobs every few seconds is a timer that sends batches, seen by a clock in seconds.
    if SECOND < tick < _MINUTE and np.ptp(np.unique(stamps, return_counts=True)[1]) == 0:
        return int(np.gcd(tick, SECOND))
    return tick


def _is_coarse(tick: int, stamps: Ticks, mean_size: float) -> bool:
    """Whether the clock's tick is long and causes ties. Evenly spaced arrivals have no ties."""
    mean_gap = np.ptp(stamps) / len(stamps)
    if tick <= min(mean_size * SECOND / _TICKS_PER_JOB, mean_gap / _TICKS_PER_GAP):
        return False
    ties = np.count_nonzero(np.diff(np.sort(stamps)) == 0)
    return bool(ties >= max(_LEAST_TIES, _LEAST_SHARE_OF_TIES * len(stamps)))


def _require_spreadable(tick: int, mean_size: float) -> None:
    """Refuse a tick longer than both a minute and the mean job, as traffic within it is too uneven."""
    if tick > max(_MINUTE, mean_size * SECOND):
        raise Invalid(
            f"The log's clock ticks only every {_in_words(tick)}, and its jobs last {mean_size:.3g} seconds "
            "on average, so it cannot show which jobs had to wait for each other. Export the times to the "
            "second, or count the jobs in each period and staff them as a forecast (waitfront plan). If "
            f"jobs with the same time really arrived together, set {named('exact_times')}.",
            ["time_column", "exact_times"],
        )


def _in_words(tick: int) -> str:
    for unit, length in _UNITS.items():
        if tick % length == 0:
            return unit if tick == length else f"{tick // length} {unit}s"
    return f"{1000 * tick / SECOND:g} ms"
