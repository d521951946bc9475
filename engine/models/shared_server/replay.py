"""Replays a log's jobs through the shared server."""

import numpy as np

from ...core import Table
from ...model import Replay
from ...numerics.arrays import Floats
from ...sampling import histogram, workload
from ...sampling.replicate import Totals
from ...sampling.workload import Workload
from . import kernel
from .params import SharedServerParams
from .tails import PERCENTILES

_AFTER_EVERYTHING = 1e100
_THRESHOLDS = (0, 1, 2, 3, 5, 10, 20, None)


def _run_server(params: SharedServerParams, jobs: Workload, timed: bool = False) -> kernel.Server:
    """Simulate until every job has left. Admission uses a fixed seed, so policies share random numbers."""
    server, (gaps, sizes) = kernel.Server(params), jobs.gaps_and_sizes()
    server.feed(gaps, jobs.is_eager, sizes, jobs.own_draws(np.random.default_rng(0).random), timed)
    # The kernel stops at the last arrival, so add a far later one. It is always lost; callers discount it.
    server.feed(np.array([_AFTER_EVERYTHING]), np.array([True]), np.zeros(1), np.ones(1), timed)
    return server


def _play(params: SharedServerParams, jobs: Workload) -> Totals:
    server = _run_server(params, jobs)
    sums = server.sums.tolist()
    return {
        "blocking_probability": (sums[kernel.LOST] - 1, sums[kernel.OFFERED] - 1),
        "mean_sojourn": (sums[kernel.TOLERANT_STAY], sums[kernel.TOLERANT_DONE]),
        "mean_number": (sums[kernel.TOLERANT_STAY], float(np.ptp(jobs.arrivals))),
        **histogram.percentiles(server.stays, PERCENTILES),
        "mean_eager_sojourn": (sums[kernel.EAGER_STAY], sums[kernel.EAGER_DONE]),
    }


def _interval_metrics(params: SharedServerParams, jobs: Workload, edges: Floats) -> Table:
    """The metrics of each interval. Tolerant jobs leave in order, so the n-th departure is the n-th job's."""
    server, (gaps, _) = _run_server(params, jobs, timed=True), jobs.gaps_and_sizes()
    clock = np.cumsum(gaps)  # the arrival times on the kernel's clock, apart from rounding
    tolerant_times, eager_times = jobs.arrivals[~jobs.is_eager], jobs.arrivals[jobs.is_eager]
    sojourns = np.maximum(server.event_times(kernel.DEPARTURES) - clock[~jobs.is_eager], 0)
    losses, eager_clock = server.event_times(kernel.LOSSES)[:-1], clock[jobs.is_eager]
    lost_jobs = np.searchsorted((eager_clock[1:] + eager_clock[:-1]) / 2, losses)  # the nearest arrival
    lost = np.bincount(lost_jobs, minlength=len(eager_times)).astype(float)
    return {
        "blocking_probability": workload.means(edges, eager_times, lost),
        "mean_sojourn": workload.means(edges, tolerant_times, sojourns),
        "sojourn_p99": workload.p99s(edges, tolerant_times, sojourns),
        "backlog": workload.most_at_once(edges, tolerant_times, tolerant_times + sojourns),
    }


def _inputs(jobs: Workload) -> dict[str, float]:
    """Measure the traffic. Tolerant classes are pooled, as a rare one's gaps say little about its rate."""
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
    default_values=lambda jobs: _THRESHOLDS,
    headline=("blocking_probability", "mean_sojourn", "sojourn_p95"),
    prediction_methods=("exact", "formula"),
    over_time=("backlog", "sojourn_p99", "blocking_probability"),
    interval_metrics=_interval_metrics,
    search_inputs=("keep_speed",),
    also_chosen=("p_at_threshold", "p_below", "p_above", "levels"),
    overriding_inputs=("levels",),
    has_classes=True,
)
