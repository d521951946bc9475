"""A forecast played call by call, which is the only way to verify a plan whose callers redial.

The queue is that of `day`, with Poisson arrivals and exponential handling, patience and redial delays. Times
are in seconds, and shares are per attempt.
"""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from ...core import TooLarge
from ...numerics.arrays import Counts
from ...over_time.profile import Rows
from ...over_time.schedule import Run, Schedule, Tally, summed
from ...over_time.simulation import MOST_IN_A_RUN
from ...sampling.intervals import SHOWN, Measured, measure_mean, measure_share
from .day import Demand, Progress, closed
from .measures import Measures
from .params import SimulationParams
from .targets import all_hold, holds
from .transient_simulation import play_profile, tally_of

Sample = dict[tuple[str, int], Measured]  # by measure and interval

USUAL_PASSES = 5  # what staffing costs, in simulations of the usual length
_BATCHES = 32
_CALLS_PER_INTERVAL = 100_000  # over all runs, so that a large pool needs fewer runs than a small one
_MOST_USUAL_RUNS = 4000
_QUICK = 8  # the first passes are this many times shorter
_NEAR_MISS = 1e-3  # the chance beyond a wider interval, which a later pass is unlikely to cross


def usual_runs(demand: Demand) -> int:
    wanted = _CALLS_PER_INTERVAL * np.count_nonzero(demand.calls) / (demand.calls.sum() or 1)
    return _BATCHES * max(math.ceil(min(wanted, _MOST_USUAL_RUNS) / _BATCHES), 1)


def seconds(demand: Demand, servers: Counts, runs: int | None = None) -> float:
    """About how long one simulation takes on one core. Without redials none is needed."""
    if not demand.callers.redials:
        return 0.0
    is_open = servers > 0
    openings = is_open & (demand.after_gap | np.append(True, ~is_open[:-1]))
    return float((runs or usual_runs(demand)) * (is_open @ (4e-7 * demand.calls + 3e-6 + 4e-4 * openings)))


def judge(demand: Demand, servers: Counts, progress: Progress) -> Measures:
    """What each interval's calls meet, as `day.judge` gives it."""
    return _read(demand, servers, _simulate(demand, servers, usual_runs(demand), 0, progress))


def staff_up(
    demand: Demand, servers: Counts, bounds: dict[str, float], progress: Progress, most_seconds: float
) -> tuple[Counts, Measures]:
    """Add servers until every interval meets its targets at the bad end of its 95% confidence interval.

    Each pass has a new seed, so the pass that verifies the servers had no part in choosing them.
    """
    runs, spent, expected = usual_runs(demand), 0.0, USUAL_PASSES * seconds(demand, servers)
    seeds = count(1)

    def simulate(runs: int) -> Sample:
        nonlocal spent
        before, cost = spent, seconds(demand, servers, runs)
        if (spent := spent + cost) > most_seconds:
            raise TooLarge(
                "No simulation that fits in the time limit settles whether every interval meets its targets. "
                "Plan a shorter period, use longer intervals, or ease the targets.",
                ["file", *bounds],
            )

        def report(share: float) -> None:
            """Report progress. The number of passes is unknown, so the bar slows down near its end."""
            progress(-math.expm1(-2 * (before + share * cost) / expected))

        return _simulate(demand, servers, runs, next(seeds), report)

    # Short passes close most of the gap. An interval that has passed one is left alone in the next, so that
    # chance cannot keep adding to it.
    short = servers > 0
    while short.any():
        sample = simulate(_BATCHES * math.ceil(runs / _BATCHES / _QUICK))
        short &= ~all_hold(bounds, _read(demand, servers, sample))
        servers = _one_step_up(servers, short)
    is_clear = np.zeros(len(servers), bool)
    while True:
        sample = simulate(runs)
        found, bad, worse = (_read(demand, servers, sample, miss) for miss in (None, SHOWN, _NEAR_MISS))
        if all_hold(bounds, bad).all():
            return servers, found
        # An interval gains servers until it has once passed with room to spare. Without that room, one of
        # many intervals would miss by chance in every pass.
        is_clear = (is_clear & all_hold(bounds, bad)) | all_hold(bounds, worse)
        short, needs_more_runs = np.zeros(len(servers), bool), False
        for name, bound in bounds.items():
            # Where under half of what a target allows is used, the doubt comes from too few calls.
            is_ample = holds(name, (1 + bound) / 2 if name.startswith("min") else bound / 2, found)
            short |= ~is_clear & ~is_ample & ~holds(name, bound, worse)
            needs_more_runs |= bool((is_ample & ~holds(name, bound, bad)).any())
        servers, runs = _one_step_up(servers, short), 2 * runs if needs_more_runs else runs


def _one_step_up(servers: Counts, short: np.ndarray) -> Counts:
    """One more server, or 1% more in a large pool, where one is too little for a simulation to see."""
    return np.where(short, servers + np.maximum(servers // 100, 1), servers)


def _read(demand: Demand, servers: Counts, sample: Sample, miss: float | None = None) -> Measures:
    """The estimates, or the bad ends of their confidence intervals, each with the chance `miss` beyond it.

    An open interval in which no run had a call lost none, but at its bad end it loses all.
    """
    found = closed(demand)
    if miss is None:
        found["service_level"][servers > 0], found["abandon_probability"][servers > 0] = 1, 0
    for (name, row), measured in sample.items():
        bad_end = 0 if name == "service_level" else 1
        found[name][row] = measured.value if miss is None else measured.bounds(miss)[bad_end]
    return found


def _simulate(demand: Demand, servers: Counts, runs: int, seed: int, progress: Progress) -> Sample:
    rng, sample = np.random.default_rng(seed), Sample()
    # A spell of congestion that no run saw could have lasted through one run's interval.
    longest_wait = min(demand.handling.max(), demand.callers.mean_patience or math.inf)
    longest_wait = 0 if demand.callers.never_waits else longest_wait
    for first, schedule in _schedules(demand, servers):
        batches, length = [], len(schedule.rows.durations)
        for batch in range(_BATCHES):
            batches.append(summed(_one_run(schedule, rng) for _ in range(runs // _BATCHES)))
            progress((first + length * (batch + 1) / _BATCHES) / len(servers))
        for name in closed(demand.part(slice(0))):
            is_share = name in ("service_level", "abandon_probability", "occupancy")
            measure, unseen = (measure_share, 1) if is_share else (measure_mean, longest_wait)
            for row, (totals, counts) in enumerate(np.array([each[name] for each in batches]).T, first):
                if measured := measure(totals, counts, unseen / runs):
                    sample[name, row] = measured
    return sample


def _schedules(demand: Demand, servers: Counts) -> Iterator[tuple[int, Schedule]]:
    """Each run of open intervals, after the row at which it begins."""
    queue = demand.callers.to(SimulationParams)
    for period in demand.open_periods(servers):
        steps = [
            queue.replace(
                arrival_rate=each.arrival_rate, mean_service=each.mean_service, servers=each.servers
            )
            for each in period.intervals
        ]
        rows = slice(period.first, period.first + len(steps))
        if demand.calls[rows].sum() > MOST_IN_A_RUN:
            raise TooLarge(
                f"A simulation takes up to {MOST_IN_A_RUN:,} calls without a break. Plan a shorter period.",
                ["file"],
            )
        yield period.first, Schedule([steps[0], *steps], Rows.one_per_step(demand.lengths[rows]), 0.0)


def _one_run(schedule: Schedule, rng: np.random.Generator) -> Tally:
    clock = schedule.clock(schedule.each(lambda step: step.arrival_rate))
    [expected] = clock.at(schedule.bounds[-1:])
    times = clock.when(np.sort(rng.uniform(0, expected, rng.poisson(expected))))
    calls = play_profile(schedule, Run(times, tuple(rng.standard_exponential((2, len(times)))), rng))
    busy, lengths = schedule.areas(calls.wait_ends, calls.counted_until)
    off_duty = np.maximum(calls.wait_ends, np.minimum(calls.counted_until, schedule.bounds[-1]))
    [overtime] = schedule.sums(calls.times, calls.ends - off_duty)
    return tally_of(schedule, calls) | {
        "occupancy": np.array([busy, lengths * schedule.each(lambda step: step.servers)[1:]]),
        "overtime": np.array([overtime, np.ones(len(lengths))]),
    }
