"""The exact queue with a queue limit (M/M/N/K), with or without patience. Times are in service times."""

from collections.abc import Callable
from dataclasses import astuple

import numpy as np
from scipy.special import betainc, betaln, digamma, expit, gammainc, gammaln

from ...core import spend
from ...numerics.arrays import Floats
from ...numerics.birth_death import log_sum
from ...numerics.erlang_b import log_odds_free
from .measures import Fates

_DEPTH = 45  # weights are cut where they have fallen to e⁻⁴⁵ of the largest
_CELLS = 2**17  # settings × queue lengths in one array
_HUGE = 1e15  # of Nμ/β: past it nobody gives up within the digits of a double


def log_weight(servers: Floats, load: Floats, leaving: Floats, waiting: Floats) -> Floats:
    """log Π ρ/(N + jβ) over j = 1..`waiting`: that state's weight over state N's (3.1)-(3.2)."""
    x, some = _scaled_servers(servers, leaving), np.maximum(waiting, 1)
    thinning = np.where(x < _HUGE, some * np.log(x) + betaln(x + 1, some) - gammaln(some), 0)
    return np.where(waiting > 0, waiting * np.log(load / servers) + thinning, 0)


def limited_fates(
    servers: Floats,
    load: Floats,
    leaving: Floats,
    within: Floats,
    places: int,
    unlimited: Callable[[], Fates],
) -> Fates:
    """The fates of calls when at most `places` may wait. `leaving` is β, the rate of giving up; it may be 0.

    Only the queue lengths near the likeliest are summed. Where they end short of the limit, the answer is
    the `unlimited` queue's.
    """
    shape = np.broadcast_shapes(*map(np.shape, (servers, load, leaving, within)))
    given = np.reshape(np.broadcast_arrays(servers, np.maximum(load, 1e-300), leaving, within), (4, -1))
    servers, load, leaving, within = given
    peak = np.clip(np.floor((load - servers) / np.maximum(leaving, 1e-100)), 0, places)  # the likeliest queue
    reaches = 2.0 ** np.arange(5, 21)[:, None]
    at_peak = log_weight(servers, load, leaving, peak)
    fallen = [
        (end <= 0) | (end >= places) | (log_weight(servers, load, leaving, end.clip(0)) < at_peak - _DEPTH)
        for end in (peak - reaches, peak + reaches)
    ]
    reach = reaches[(fallen[0] & fallen[1]).argmax(axis=0), 0]
    at_limit = log_weight(servers, load, leaving, np.array(float(places)))
    matters = at_limit > at_peak - _DEPTH
    found = np.zeros((7, len(servers)))
    if not matters.all():
        found[:] = np.reshape(np.broadcast_arrays(*astuple(unlimited()), np.zeros(shape))[:-1], (7, -1))
        # Too rare to change the rest, but not 0. Callers who give up are far more, so only C's sum is needed.
        rare = found[0] * np.where(leaving > 0, 0, np.maximum(1 - load / servers, 0))
        found[6] = rare * np.exp(np.minimum(at_limit, 0))
        found[1] += found[6]
    for each in np.unique(reach[matters]):
        width, rows = int(min(2 * each, places)) + 1, np.flatnonzero(matters & (reach == each))
        spend(2e-7 * len(rows) * width)
        for block in np.array_split(rows, min(len(rows) * width // _CELLS + 1, len(rows))):
            first = np.clip(peak[block] - each, 0, places + 1 - width)
            found[:, block] = astuple(_summed(given[:, block, None], first[:, None], width, places))
    return Fates(*found.reshape(7, *shape))


def log_all_busy(servers: float, load: float, leaving: float, places: int) -> float:
    """log of the weight of the states with all servers busy, over state N's."""
    return float(
        log_sum(np.append(0, np.cumsum(np.log(load / (servers + leaving * np.arange(1, places + 1))))))
    )


def _summed(given: Floats, first: Floats, width: int, places: int) -> Fates:
    """A row per setting, and a column per number k waiting, from `first` on.

    A call that joins k others is served with probability N/(N + (k + 1)β). Its wait is then a sum of
    exponential times of rates N + β .. N + (k + 1)β, whose distribution is an incomplete beta function.
    """
    servers, load, leaving, within = given
    waiting = first + np.arange(width)
    moving = servers + (waiting + 1) * leaving  # the rate at which the newcomer’s place changes
    steps = np.log(load / moving)
    weights = np.cumsum(steps, axis=1) - steps
    weights -= weights.max(axis=1, keepdims=True)
    total = log_sum(weights)
    log_full = total - weights[:, 0] + log_weight(servers, load, leaving, first)[:, 0]
    free = log_odds_free(servers, load)[:, 0]
    all_busy, at_once = expit(log_full - free), expit(free - log_full)
    chances = all_busy[:, None] * np.exp(weights - total[:, None])
    joins = chances * (waiting < places)
    served = joins * servers / moving
    answered, rejected = at_once + served.sum(axis=1), (chances - joins).sum(axis=1)

    x, ahead = _scaled_servers(servers, leaving), first * leaving / servers
    skipped = np.where(  # Σ 1/(N + jβ) over j ≤ first; the difference of digammas cancels for a large x
        x < 1e5,
        x * (digamma(x + first + 1) - digamma(x + 1)),
        np.where(ahead > 1e-12, x * np.log1p(first / (x + 0.5)), first),
    )
    waits = skipped / servers + np.cumsum(1 / moving, axis=1)
    in_time = gammainc(waiting + 1, servers * within)
    if (rows := x[:, 0] < _HUGE).any():
        in_time[rows] = betainc(waiting[rows] + 1, x[rows] + 1, -np.expm1(-leaving * within)[rows])
    return Fates(
        all_busy=all_busy,
        abandoned=np.minimum(rejected + (joins * (waiting + 1) * leaving / moving).sum(axis=1), 1),
        answered=answered,
        in_time=at_once + (served * in_time).sum(axis=1),
        wait=(joins * (waiting + 1) / moving).sum(axis=1),
        wait_answered=(served * waits).sum(axis=1) / np.maximum(answered, 1e-300),
        rejected=rejected,
    )


def _scaled_servers(servers: Floats, leaving: Floats) -> Floats:
    return servers / np.maximum(leaving, 1e-50)
