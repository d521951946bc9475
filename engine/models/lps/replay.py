"""Given jobs, played through limited processor sharing."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise, starmap

import numpy as np

from ...core import Invalid, Table, Unstable, columns, input_name
from ...model import Replay
from ...numerics.arrays import Floats
from ...sampling import histogram
from ...sampling.replicate import Totals
from ...sampling.workload import Values, Workload, ratios_of, split
from . import service_kernel
from .kernel import Server
from .overload import is_plain
from .params import LpsParams
from .service import Service
from .simulation import service_totals, totals

_MEASURED = ("load", "mean_service", "arrival_scv", "service_scv")
_LIMITS = (1, 2, 4, 8, 16, 32, 64, None)
_BY_INTERVAL = ("mean_response", "mean_wait", "success_probability", "attempt_rate", "goodput")


def _play(params: LpsParams, jobs: Workload) -> Totals:
    params = params.replace(percentiles=True)
    if not is_plain(params) or jobs.outage:
        return service_totals(params, _played(params, jobs, jobs.arrivals[[0, -1]], afterwards=0))
    server = Server(params)
    server.feed(*jobs.gaps_and_sizes())
    server.drain()
    found = totals(params, server)
    return found | {  # every job succeeds, at its first attempt
        "success_probability": (1.0, 1.0),
        "rejected_probability": (0.0, 1.0),
        "attempts_per_job": (1.0, 1.0),
        "goodput": (found["mean_response"][1], found["mean_number"][1]),
        "wasted_work": (0.0, 1.0),
    }


def _played(params: LpsParams, jobs: Workload, edges: Floats, afterwards: int = -1) -> Service:
    """Simulate the log, with a row of totals per interval. Time after the last goes to the row `afterwards`.

    Jitter, routing and the choice of urgent jobs use fixed seeds, so all settings share their random numbers.
    """
    down, start, end = jobs.outage or (0, edges[0], edges[0])
    if down >= params.replicas:
        raise Invalid(
            f"At least one replica must stay up. Set {input_name('outage')} below {params.replicas:,}, or "
            f"raise {input_name('replicas')}.",
            ["outage", "replicas"],
        )
    is_urgent = jobs.is_urgent if params.urgent_share else None
    if is_urgent is None:
        is_urgent = jobs.own_draws(np.random.default_rng(1).random) < params.urgent_share
    service = Service(params, np.random.default_rng(0), rows=len(edges) - 1)
    times = np.union1d(edges, np.clip([start, end], edges[0], edges[-1]))
    places = np.append(np.searchsorted(jobs.arrivals, times[:-1]), len(jobs.sizes))
    for (since, until), part in zip(pairwise(times), starmap(slice, pairwise(places)), strict=True):
        gaps, row = np.diff(jobs.arrivals[part], prepend=since, append=until), bisect_right(edges, since) - 1
        replicas = params.replicas - (down if start <= since < end else 0)
        service.play(
            gaps[:-1], np.array(jobs.sizes[part]), is_urgent[part], gaps[-1], row, replicas, down > 0
        )
    service.drain(afterwards)
    return service


def _interval_metrics(params: LpsParams, jobs: Workload, edges: Floats) -> Table:
    """For each interval, the outcomes of the jobs that arrive in it, and the most attempts present."""
    try:
        service = _played(params, jobs, edges)
    except Unstable:  # the backlog is too long to store, which only the plain loop's replay gets past
        return columns(list(_plain_averages(params, jobs, edges)))
    peaks = service.by_class(service.sums)[..., service_kernel.PEAK].max(axis=1)
    p99s = histogram.sketches(service.by_class(service.responses).sum(axis=1), 0.99)
    totals_by_row = (service.totals(row, percentiles=False) for row in range(len(edges) - 1))
    intervals = (
        {name: found[name] for name in _BY_INTERVAL} | {"response_p99": tuple(p99), "backlog": (peak, 1)}
        for found, p99, peak in zip(totals_by_row, p99s.tolist(), peaks, strict=False)
    )
    return columns([ratios_of(each) for each in intervals])


def _plain_averages(params: LpsParams, jobs: Workload, edges: Floats) -> Iterator[Values]:
    """Averages by interval, from the kernel with no queue. An interval ends when its last job starts."""
    server = Server(params)
    gaps, sizes = (split(edges, jobs.arrivals, each) for each in jobs.gaps_and_sizes())
    for place in range(len(gaps)):
        server.forget()
        server.feed(gaps[place], sizes[place])
        if place == len(gaps) - 1:
            server.drain()
        found = totals(params, server)
        yield ratios_of({name: found[name] for name in ("mean_response", "mean_wait")})


def _inputs(jobs: Workload) -> dict[str, float]:
    found = jobs.measured()
    inputs = {name: getattr(found, name) for name in _MEASURED}
    if jobs.is_urgent is None:
        return inputs
    other, urgent = (
        jobs.sizes[own].mean() if own.any() else 1.0 for own in (~jobs.is_urgent, jobs.is_urgent)
    )
    size = float(np.clip(urgent / max(other, 1e-100), 1e-3, 1e3))
    return inputs | {"urgent_share": float(jobs.is_urgent.mean()), "urgent_size": size}


REPLAY = Replay(
    _inputs,
    _play,
    unused=(*_MEASURED, "urgent_size", "arrival_law", "service_law", "percentiles"),
    varies="limit",
    default_values=lambda jobs: _LIMITS,
    headline=("mean_response", "mean_wait", "response_p95"),
    prediction_methods=("formula", "exact"),
    over_time=("backlog", "response_p99"),
    interval_metrics=_interval_metrics,
    during_outage=lambda params, jobs, edges: _played(params, jobs, edges).totals(1),
    search_inputs=("limit", "max_replicas", "price_per_server"),
    design_metrics=("mean_response", "response_p99", "success_probability"),
    needs_target=False,
    also_predicts={"model_if_poisson": {"arrival_scv": 1}},
)
