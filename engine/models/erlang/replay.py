"""Given calls, played through many servers."""

import math
from collections.abc import Iterator

import numpy as np

from ...errors import Invalid
from ...model import Replay
from ...numerics.arrays import Floats
from ...sampling import stretches
from ...sampling.replicate import Totals
from ...trials import Choice, Trials, least
from ...words import say
from ...workload import Measured, Workload
from . import kernel
from .lines_kernel import Lines
from .params import MOST_SERVERS, DesignParams, ErlangParams, SimulationParams
from .simulation import line_totals, make_pool
from .targets import METRIC_OF

_NEIGHBOURS = (("fewer", -1), ("more", 1))


def _pool_and_patience(params: ErlangParams, count: int) -> tuple[kernel.Pool | Lines, Floats]:
    """A log does not tell how patient its callers were, nor when they would redial.

    Both are exponential, from a fixed seed.
    """
    patience = np.full(count, np.inf)
    if params.mean_patience is not None:
        patience = params.mean_patience * np.random.default_rng(0).standard_exponential(count)
    return make_pool(params.to(SimulationParams), np.random.default_rng(1)), patience


def _play(params: ErlangParams, calls: Workload, cuts: list[int]) -> Iterator[Totals]:
    pool, patience = _pool_and_patience(params, count := len(calls.sizes))
    for part, gaps, sizes in calls.parts(cuts):
        pool.feed(gaps, sizes, patience[part])
        if part.stop == count:
            pool.drain()
        sums = pool.sums.tolist()
        yield line_totals(params, sums) | {
            "all_busy_probability": (sums[kernel.FOUND_BUSY], sums[kernel.OFFERED]),
            "abandon_probability": (sums[kernel.LOST], sums[kernel.OFFERED]),
            "mean_wait": (sums[kernel.WAIT], sums[kernel.OFFERED]),
            "service_level": (sums[kernel.IN_TIME], sums[kernel.OFFERED]),
            "occupancy": (sums[kernel.WORK] / params.servers, sums[kernel.TIME]),
        }


def _stretches(params: ErlangParams, calls: Workload, edges: Floats, cuts: list[int]) -> list[Totals]:
    """A stretch has the fates of the attempts that come in it, and the most that waited at once."""
    pool, patience = _pool_and_patience(params, len(calls.sizes))
    [(_, gaps, sizes)] = calls.parts([])
    if isinstance(pool, Lines):
        pool.ledgers = []
        pool.feed(gaps, sizes, patience, to_the_end=True)
        came, waits, lost = np.concatenate(pool.ledgers).T
        came += calls.arrivals[0]
    else:
        faced = pool.feed(gaps, sizes, patience)
        came, waits, lost = calls.arrivals, np.minimum(faced, patience), (faced > patience) + 0.0
    return stretches.side_by_side(
        {
            "service_level": stretches.means(edges, came, (1 - lost) * (waits <= params.answer_within)),
            "mean_wait": stretches.means(edges, came, waits),
            "abandon_probability": stretches.means(edges, came, lost),
            "wait_p99": stretches.p99s(edges, came, waits),
            "backlog": stretches.most_at_once(edges, came, came + waits),
        }
    )


def _inputs(calls: Workload) -> dict[str, float]:
    found = calls.measured()
    return {"arrival_rate": found.arrival_rate, "mean_service": found.mean_service}


def _servers(calls: Measured, most: int) -> list[int]:
    """From hardly enough to ample, bursts allowed for."""
    load, bursts = calls.load, max(1, (1 + calls.arrival_scv) / 2)
    ends = np.clip([math.floor(load), math.ceil(load + 4 * math.sqrt(load * bursts)) + 3], 1, MOST_SERVERS)
    return sorted(set(np.rint(np.linspace(ends[0], ends[1], most)).astype(int).tolist()))


def _design(params: DesignParams, trials: Trials, calls: Workload) -> Choice:
    """The fewest servers that meet every target."""
    if not trials.targets:
        raise Invalid(
            f"Set at least one target: {', '.join(METRIC_OF)}. A usual one is a service level of 0.8.",
            METRIC_OF,
        )
    servers = least(lambda count: trials.at(servers=count).meets, 1, MOST_SERVERS)
    if servers is None:
        return Choice(trials.nearest(), {})
    rivals = {say(f"One {{server}} {word}"): {"servers": servers + step} for word, step in _NEIGHBOURS}
    return Choice(
        trials.at(servers=servers),
        {"servers": servers, "scheduled": math.ceil(servers / (1 - params.shrinkage) - 1e-9)},
        {name: setting for name, setting in rivals.items() if 1 <= setting["servers"] <= MOST_SERVERS},
    )


REPLAY = Replay(
    _inputs,
    _play,
    unused=("arrival_rate", "mean_service"),
    varies="servers",
    usual=_servers,
    headline=("service_level", "mean_wait", "abandon_probability"),
    predictors=("exact",),
    design=_design,
    over_time=("backlog", "wait_p99", "service_level"),
    stretches=_stretches,
    bounds_search=("shrinkage",),
)
