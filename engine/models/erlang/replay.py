"""Given calls, played through many servers."""

import math

import numpy as np

from ...core import Table
from ...model import Replay
from ...numerics.arrays import Floats
from ...sampling import workload
from ...sampling.replicate import Totals
from ...sampling.workload import TrafficSummary, Workload
from . import kernel
from .general_kernel import GeneralPool
from .params import MOST_SERVERS, ErlangParams, SimulationParams
from .simulation import make_pool, totals

_NOT_REPORTED = ("mean_queue", "mean_wait_answered", "mean_busy")


def _pool_and_patience(params: ErlangParams, calls: Workload) -> tuple[kernel.Pool | GeneralPool, Floats]:
    """The simulated servers, and each call's patience. A log records neither patience nor redial delays.

    So both are drawn as exponential, from a fixed seed.
    """
    patience = np.full(len(calls.sizes), np.inf)
    if params.mean_patience is not None:
        # With a plain seed, a test log made from that seed would get its own gaps back as the patience.
        [rng] = np.random.default_rng(0).spawn(1)
        patience = params.mean_patience * calls.own_draws(rng.standard_exponential)
    return make_pool(params.to(SimulationParams), np.random.default_rng(1)), patience


def _play(params: ErlangParams, calls: Workload) -> Totals:
    pool, patience = _pool_and_patience(params, calls)
    pool.feed(*calls.gaps_and_sizes(), patience)
    pool.drain()
    return {
        name: each for name, each in totals(params, pool.sums.tolist()).items() if name not in _NOT_REPORTED
    }


def _interval_metrics(params: ErlangParams, calls: Workload, edges: Floats) -> Table:
    """For each interval, the outcomes of the attempts that arrive in it, and the longest queue."""
    pool, patience = _pool_and_patience(params, calls)
    if isinstance(pool, GeneralPool):
        pool.ledgers = []
        pool.feed(*calls.gaps_and_sizes(), patience, to_the_end=True)
        times, wait_ends, _, lost, _ = np.hstack(pool.ledgers)
        came, waits = times + calls.arrivals[0], wait_ends - times
    else:
        faced = pool.feed(*calls.gaps_and_sizes(), patience)
        came, waits, lost = calls.arrivals, np.minimum(faced, patience), (faced > patience) + 0.0
    return {
        "service_level": workload.means(edges, came, (1 - lost) * (waits <= params.answer_within)),
        "mean_wait": workload.means(edges, came, waits),
        "abandon_probability": workload.means(edges, came, lost),
        "wait_p99": workload.p99s(edges, came, waits),
        "backlog": workload.most_at_once(edges, came, came + waits),
    }


def _inputs(calls: Workload) -> dict[str, float]:
    found = calls.measured()
    return {"arrival_rate": found.arrival_rate, "mean_service": found.mean_service}


def _servers(calls: TrafficSummary) -> list[int]:
    """A dozen numbers, from hardly enough to ample, bursts allowed for."""
    load, bursts = calls.load, max(1, (1 + calls.arrival_scv) / 2)
    ends = np.clip([math.floor(load), math.ceil(load + 4 * math.sqrt(load * bursts)) + 3], 1, MOST_SERVERS)
    return sorted(set(np.rint(np.linspace(ends[0], ends[1], 12)).astype(int).tolist()))


REPLAY = Replay(
    _inputs,
    _play,
    unused=("arrival_rate", "mean_service"),
    varies="servers",
    default_values=_servers,
    headline=("service_level", "mean_wait", "abandon_probability"),
    prediction_methods=("exact",),
    over_time=("backlog", "wait_p99", "service_level"),
    interval_metrics=_interval_metrics,
    search_inputs=("shrinkage", "price_per_server"),
    inputs_from_log=lambda measured: {name: measured[name] for name in measured.keys() & {"mean_patience"}},
)
