"""Given jobs, played through the shared server."""

from collections.abc import Iterator

import numpy as np

from ...model import Replay
from ...sampling import histogram
from ...sampling.replicate import Totals
from ...workload import Workload
from . import kernel
from .params import SharedServerParams
from .replay_design import design
from .tails import PERCENTILES

_AFTER_EVERYTHING = 1e100
_FEW_THRESHOLDS = (0, 1, 2, 3, 5, 10, 20, None)
_MANY_THRESHOLDS = (*range(41), 50, 70, 100, 200, 500, None)


def _play(params: SharedServerParams, jobs: Workload, cuts: list[int]) -> Iterator[Totals]:
    """A gate that is partly open tosses coins from a fixed seed, so that all policies meet the same luck."""
    server = kernel.Server(params)
    coins = np.random.default_rng(0).random(len(jobs.sizes))
    for part, gaps, sizes in jobs.parts(cuts):
        server.feed(gaps, jobs.is_eager[part], sizes, coins[part])
        if is_last := part.stop == len(coins):
            # The loop runs up to an arrival: here one that is certain to be lost, and is not counted.
            server.feed(np.array([_AFTER_EVERYTHING]), np.array([True]), np.zeros(1), np.ones(1))
        sums = server.sums.tolist()
        yield {
            "blocking_probability": (sums[kernel.LOST] - is_last, sums[kernel.OFFERED] - is_last),
            "mean_sojourn": (sums[kernel.TOLERANT_STAY], sums[kernel.TOLERANT_DONE]),
            "mean_number": (sums[kernel.TOLERANT_STAY], float(np.ptp(jobs.arrivals))),
            **histogram.percentiles(server.stays, PERCENTILES),
            "mean_eager_sojourn": (sums[kernel.EAGER_STAY], sums[kernel.EAGER_DONE]),
        }


def _inputs(jobs: Workload) -> dict[str, float]:
    """The tolerant classes are measured as one stream: a rare one's own gaps say little about its rate."""
    inputs: dict[str, float] = {}
    if jobs.sizes[jobs.is_eager].any():
        eager = jobs.measured(jobs.is_eager)
        inputs |= {"eager_load": eager.load, "eager_service_rate": 1 / eager.mean_service}
    if jobs.sizes[~jobs.is_eager].any():
        tolerant = jobs.measured(~jobs.is_eager)
        inputs |= {
            "tolerant_arrival_rate": tolerant.arrival_rate,
            "tolerant_service_rate": 1 / tolerant.mean_service,
        }
    return inputs


REPLAY = Replay(
    _inputs,
    _play,
    unused=(
        *("eager_load", "eager_service_rate", "eager_law", "eager_scv"),
        *("tolerant_arrival_rate", "tolerant_service_rate", "percentiles", "counts"),
    ),
    varies="threshold",
    usual=lambda jobs, most: _MANY_THRESHOLDS if most >= len(_MANY_THRESHOLDS) else _FEW_THRESHOLDS,
    headline=("blocking_probability", "mean_sojourn", "sojourn_p95"),
    predictors=("exact", "formula"),
    design=design,
    over_time=("mean_sojourn", "blocking_probability"),
    sought=("p_at_threshold", "p_below", "p_above", "levels"),
    instead=("levels",),
    has_classes=True,
)
