"""Given jobs, played through limited processor sharing."""

from collections.abc import Iterator

from ...model import Replay
from ...sampling.replicate import Totals
from ...workload import Workload
from .kernel import Server
from .params import LpsParams
from .simulation import totals

_MEASURED = ("load", "mean_service", "arrival_scv", "service_scv")
_FEW_LIMITS = (1, 2, 4, 8, 16, 32, 64, None)
_MANY_LIMITS = (*range(1, 51), 64, 80, 100, 128, 200, 256, 512, None)


def _play(params: LpsParams, jobs: Workload, cuts: list[int]) -> Iterator[Totals]:
    """A part ends when its last job enters service."""
    server = Server(params.limit, params.usl_contention, params.usl_coherency, params.mean_service)
    params = params.replace(percentiles=True)
    for part, gaps, sizes in jobs.parts(cuts):
        server.feed(gaps, sizes)
        if part.stop == len(jobs.sizes):
            server.drain()
        yield totals(params, server)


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
    also_predicts={"model_if_poisson": {"arrival_scv": 1}},
)
