"""Given jobs, played through limited processor sharing."""

from collections.abc import Iterator

import numpy as np

from ...model import Replay
from ...numerics.arrays import Floats
from ...sampling.replicate import Totals
from ...sampling.workload import Workload
from . import service_kernel
from .kernel import Server
from .overload import is_plain
from .params import LpsParams
from .service import Service
from .simulation import service_totals, totals

_MEASURED = ("load", "mean_service", "arrival_scv", "service_scv")
_FEW_LIMITS = (1, 2, 4, 8, 16, 32, 64, None)
_MANY_LIMITS = (*range(1, 51), 64, 80, 100, 128, 200, 256, 512, None)
_BY_STRETCH = ("mean_response", "mean_wait", "response_p99", "success_probability", "attempt_rate", "goodput")


def _play(params: LpsParams, jobs: Workload, cuts: list[int]) -> Iterator[Totals]:
    """Jitter and routing toss coins from a fixed seed, so that all settings meet the same luck."""
    params = params.replace(percentiles=True)
    if is_plain(params):
        yield from _play_plain(params, jobs, cuts)
        return
    service = Service(params, np.random.default_rng(0))
    for part, gaps, sizes in jobs.parts(cuts):
        service.play(gaps, sizes)
        if part.stop == len(jobs.sizes):
            service.drain(row=0)
        yield service_totals(params, service)


def _play_plain(params: LpsParams, jobs: Workload, cuts: list[int]) -> Iterator[Totals]:
    """A part ends when its last job enters service. Every job succeeds, at its first attempt."""
    server = Server(params.limit, params.usl_contention, params.usl_coherency, params.mean_service)
    for part, gaps, sizes in jobs.parts(cuts):
        server.feed(gaps, sizes)
        if part.stop == len(jobs.sizes):
            server.drain()
        found = totals(params, server)
        yield found | {
            "success_probability": (1.0, 1.0),
            "rejected_probability": (0.0, 1.0),
            "attempts_per_job": (1.0, 1.0),
            "goodput": (found["mean_response"][1], found["mean_number"][1]),
            "wasted_work": (0.0, 1.0),
        }


def _stretches(params: LpsParams, jobs: Workload, edges: Floats, cuts: list[int]) -> list[Totals]:
    """A stretch has the fates of the jobs that arrive in it, and the most attempts that were present."""
    service = Service(params, np.random.default_rng(0), rows=len(cuts) + 1)
    for row, (part, _, sizes) in enumerate(jobs.parts(cuts)):
        steps = np.diff(jobs.arrivals[part], prepend=edges[row], append=edges[row + 1])
        service.play(steps[:-1], sizes, steps[-1], row)
    service.drain()
    return [
        {name: found[name] for name in _BY_STRETCH} | {"backlog": (service.sums[row, service_kernel.PEAK], 1)}
        for row, found in enumerate(map(service.totals, range(len(cuts) + 1)))
    ]


def _inputs(jobs: Workload) -> dict[str, float]:
    found = jobs.measured()
    return {name: getattr(found, name) for name in _MEASURED}


REPLAY = Replay(
    _inputs,
    _play,
    unused=(*_MEASURED, "arrival_law", "service_law", "percentiles"),
    varies="limit",
    usual=lambda jobs, most: _MANY_LIMITS if most >= len(_MANY_LIMITS) else _FEW_LIMITS,
    headline=("mean_response", "mean_wait", "response_p95"),
    predictors=("formula", "exact"),
    over_time=("backlog", "response_p99"),
    stretches=_stretches,
    bounds_search=("limit", "max_replicas"),
    beside=("mean_response", "response_p99", "success_probability"),
    needs_target=False,
    also_predicts={"model_if_poisson": {"arrival_scv": 1}},
)
