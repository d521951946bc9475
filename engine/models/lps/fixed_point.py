"""The formula for one replica that rejects, or whose clients time out and retry. Time is in mean job sizes.

Attempts arrive as a Poisson stream of rate λ(1 + f + … + f^retries), where f is the chance that an attempt
fails at that rate. The replica is the birth-death chain of exponential sizes. Other sizes enter as in Gupta
and Harchol-Balter's formula: a step of the queue stands for (1 + cs²)/2 jobs.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from ...core import TooLarge, Unstable, spend
from ...numerics.arrays import Floats
from ...numerics.birth_death import log, log_sum
from ...numerics.search import last_passing
from .means import JobOutcomes, Means
from .overload import most_attempts
from .params import LpsParams
from .speed import has_queue_limit, speed

_MOST_PLACES = 20_000
_GROUPS = 1000  # a longer queue is taken in groups of steps
_FADED = 40.0  # weights that have fallen by e⁻⁴⁰ count for nothing
_LEAST_RISE = 1.005
_NO_LOAD = 1e-60


class _Attempt(NamedTuple):
    """What becomes of one attempt. `response` is the mean of those that succeed."""

    means: Means
    rejected: float
    late: float
    succeeds: float
    response: float
    wasted_work: float


def solve(params: LpsParams) -> tuple[Means, JobOutcomes]:
    """The healthiest solution: the one with the fewest attempts. Raises `Unstable` if it has none."""
    params = params.replace(load=max(params.load, _NO_LOAD))
    attempts = _least_fixed_point(params)
    if not (one := _attempt(params, params.load * attempts)):
        raise Unstable(
            f"At load {params.load:g} a replica is always in a retry storm: timeouts bring retries, which "
            "bring more timeouts, until no attempt succeeds. Cancel on timeout, set a queue limit, retry "
            "less, or lower the load.",
            ["retries", "timeout", "load"],
        )
    response = one.response + _time_lost(params, one, attempts) if one.succeeds > 0 else None
    return one.means, JobOutcomes(
        one.rejected, min(attempts * one.succeeds, 1), attempts, one.wasted_work, response
    )


def _least_fixed_point(params: LpsParams) -> float:
    """More attempts never fail less often, so iteration from 1 climbs to the least solution."""
    most = most_attempts(params)

    def caused(attempts: float) -> float:
        one = _attempt(params, params.load * attempts)
        return min(float(_tries(params, 1 - one.succeeds if one else 1).sum()), most)

    low = high = 1.0
    while high < most and (more := caused(high)) > high:
        low, high = high, min(max(more, high * _LEAST_RISE), most)
    return last_passing(lambda attempts: caused(attempts) <= attempts, high, low, 1e-13 * high)


def _tries(params: LpsParams, again: float) -> Floats:
    """The chance of a first, a second, … attempt, if each is followed by another with chance `again`."""
    return float(again) ** np.arange(params.retries + 1.0)


def _time_lost(params: LpsParams, one: _Attempt, attempts: float) -> float:
    """The mean time that a job which succeeds has spent on failed attempts and on the delays after them."""
    if (fails := one.rejected + one.late) <= 0 or attempts == 1:
        return 0.0
    # A budget lets only some failures be retried, so find the chance of a retry that gives these attempts.
    again = last_passing(lambda chance: _tries(params, chance).sum() >= attempts, fails, 0.0, 1e-15)
    before = np.arange(params.retries + 1.0)
    failing = (params.timeout or 0) * one.late / fails
    lost = before * failing + params.retry_delay * (2**before - 1) / (1 + params.jitter)
    return float(np.average(lost, weights=_tries(params, again))) / params.mean_service


def _attempt(params: LpsParams, load: float) -> _Attempt | None:
    """What happens to one attempt at this load of attempts, or None if they pile up without end."""
    places = min(params.limit or _MOST_PLACES, _MOST_PLACES)
    spend(2e-4 + 1e-7 * places)
    sharing = np.arange(1.0, places + 1)
    speeds, bulk = speed(params, sharing), (1 + params.service_scv) / 2
    room = (params.queue_limit or 0) / bulk if has_queue_limit(params) else math.inf
    growth = math.log(load / speeds[-1])
    if room == math.inf and growth > -1e-12:
        return None
    log_free = np.append(0, np.cumsum(np.log(load / speeds)))
    ahead, log_queued, log_rejected = _queue(growth, room)
    logs = np.concatenate([log_free[:-1], log_free[-1] + np.append(log_queued, log_rejected)])
    chances = np.exp(logs - log_sum(logs))
    if places != params.limit and chances[places:].sum() > 1e-12:
        raise TooLarge(
            f"With a queue limit or a timeout the approximation handles at most {_MOST_PLACES:,} jobs in "
            "service. Lower the limit, or simulate.",
            ["limit"],
        )
    # An admitted attempt finds a free place and starts, or finds some steps of the queue ahead of it.
    admitted = float(chances[:-1].sum())
    found = chances[:-1] / admitted
    waits = np.append(np.zeros(places), (ahead + 1) * bulk / speeds[-1])
    stretches = np.append(sharing / speeds, np.full(len(ahead), places / speeds[-1]))
    means = Means(
        found[places:].sum(), min(chances[places:].sum(), 1), float(found @ waits), float(found @ stretches)
    )
    in_time, response, useful = 1.0, means.wait + means.in_service, 1.0
    if params.timeout is not None:
        seen, timeout = found > 1e-18, params.timeout / params.mean_service
        found, waits, stretches = found[seen], waits[seen], stretches[seen]
        spreads = waits * bulk / speeds[-1], stretches**2 * params.service_scv
        in_time, total = _within(timeout, found, waits + stretches, spreads[0] + spreads[1])
        response = total / in_time if in_time else 0.0
        # Work is weighted by size, which multiplies a gamma law's mean and variance by 1 + cs².
        longer = 1 + params.service_scv
        useful, _ = _within(timeout, found, waits + stretches * longer, spreads[0] + spreads[1] * longer)
    return _Attempt(
        means, float(chances[-1]), admitted * (1 - in_time), admitted * in_time, response, 1 - useful
    )


def _queue(growth: float, room: float) -> tuple[Floats, Floats, float]:
    """Steps of the queue that an admitted attempt may find, their log weights, and that of a rejection.

    Step j weighs exp(j·growth). A last, fractional step admits that fraction of those who find it.
    """
    whole = min(math.floor(room) if room < math.inf else room, _FADED / -growth if growth < 0 else math.inf)
    first = max(whole - _FADED / growth, 0) if growth > 0 else 0
    edges = np.unique(np.linspace(first, math.ceil(whole), _GROUPS + 1).round())
    widths, slope = np.diff(edges), abs(growth) or 1e-200
    peaks = edges[1:] - 1 if growth > 0 else edges[:-1]
    logs = peaks * growth + np.log(np.expm1(-slope * widths) / math.expm1(-slope))
    ahead = edges[:-1] + (widths - 1) / 2
    if room == math.inf:
        return ahead, logs, -math.inf
    last, part = math.floor(room), room % 1
    rejected = last * growth + math.log(1 - part + part * math.exp(growth))
    return np.append(ahead, last), np.append(logs, last * growth + log(part)), rejected


def _within(timeout: float, weights: Floats, means: Floats, variances: Floats) -> tuple[float, float]:
    """P(T ≤ timeout) and E[T; T ≤ timeout], for a mixture of gamma laws with these means and variances."""
    shapes = means**2 / np.maximum(variances, 1e-12 * means**2)
    reach = timeout * shapes / means
    share = min(float(weights @ scipy.special.gammainc(shapes, reach)), 1.0)
    return share, float(weights @ (means * scipy.special.gammainc(shapes + 1, reach)))
