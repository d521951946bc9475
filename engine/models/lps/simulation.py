"""An event-by-event run of limited processor sharing, for any laws of gaps and sizes."""

import math

import numpy as np

from ...core import Invalid, input_name, significant
from ...numerics.arrays import Floats, Mask
from ...sampling import laws
from ...sampling.replicate import Replication, Simulator, Totals, chunks
from ...sampling.tails import Tail
from . import kernel
from .metrics import SUCCESSES
from .overload import collapse_warnings, in_force, is_plain, most_attempts
from .params import LARGEST_LIMIT, LpsParams
from .service import SHARES, Service, named_percentiles
from .speed import capacity, has_queue_limit, longest_stay, require_stable, sheds_load, stable_limits

LEAST_LOAD = 1e-12


def replicate(params: LpsParams, replication: Replication) -> Totals:
    """One replication from an empty server, with renewal arrivals and independent sizes.

    A replication's arrivals and sizes are the same whatever the limit, the replicas and the clients.
    """
    if not is_plain(params):
        return replicate_service(params, replication)
    server = kernel.Server(params)
    for arrivals in (replication.warm_up, replication.measured):
        server.forget()
        for count in chunks(arrivals):
            server.feed(*draw_arrivals(params, replication.rng, count))
    return totals(params, server)


def replicate_service(params: LpsParams, replication: Replication) -> Totals:
    """One replication by the general event loop, which handles replicas, timeouts and retries."""
    service = Service(params, replication.rng)
    for arrivals in (replication.warm_up, replication.measured):
        service.forget()
        for count in chunks(arrivals):
            service.play(*draw_jobs(params, replication.rng, count))
    return service_totals(params, service)


def service_totals(params: LpsParams, service: Service) -> Totals:
    found = service.totals(percentiles=params.percentiles)
    del found["attempt_rate"]  # over a whole run it only repeats attempts_per_job
    serving, admitted = found["mean_time_in_service"]
    return found | {"service_stretch": (serving / params.mean_service, admitted)}


def draw_jobs(params: LpsParams, rng: np.random.Generator, count: int) -> tuple[Floats, Floats, Mask | None]:
    """Gaps, sizes, and which jobs are urgent."""
    gaps, sizes = draw_arrivals(params, rng, count)
    if not params.urgent_share:
        return gaps, sizes, None
    is_urgent = rng.random(count) < params.urgent_share
    return gaps, sizes * np.take(params.class_sizes, is_urgent), is_urgent


def draw_arrivals(params: LpsParams, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
    """Gaps and sizes."""
    size = params.mean_service
    gaps = laws.draw(rng, params.arrival_law, params.arrival_scv, count) * (size / params.load)
    return gaps, laws.draw(rng, params.service_law, params.service_scv, count) * size


def totals(params: LpsParams, server: kernel.Server) -> Totals:
    """Each metric as (total, count), from what a server has measured."""
    sums = server.sums.tolist()
    found: dict[str, tuple[float, ...]] = {
        "delay_probability": (sums[kernel.DELAYED], sums[kernel.ADMITTED]),
        "time_full_probability": (sums[kernel.TIME_FULL], sums[kernel.TIME]),
        "mean_number": (sums[kernel.SERVING_AREA] + sums[kernel.WAIT], sums[kernel.TIME]),
        "mean_wait": (sums[kernel.WAIT], sums[kernel.ADMITTED]),
        "mean_time_in_service": (sums[kernel.SERVING_AREA], sums[kernel.ADMITTED]),
        "service_stretch": (sums[kernel.SERVING_AREA] / params.mean_service, sums[kernel.ADMITTED]),
        "mean_response": (sums[kernel.RESPONSE], sums[kernel.DONE]),
    }
    if params.percentiles:
        for pattern, counts in (
            ("response_{}", server.responses),
            ("wait_{}", server.waits),
            ("response_{}_at_mean_size", server.probe_responses),
        ):
            found |= named_percentiles(pattern, counts)
    return found


def relaxation(params: LpsParams) -> float:
    """Roughly how many arrivals it takes to forget the empty start.

    At utilisation u the backlog is nearly a reflected Brownian motion, which relaxes in
    2u(ca² + cs²)/(1 − u)² arrivals. Two moments miss the rare long job or gap, so it adds the time to finish
    one at the smallest stable concurrency. Replicas relax side by side, and retries come late.
    """
    require_stable(params)
    if params.load < LEAST_LOAD:
        raise Invalid(
            f"At load {significant(params.load)} there is no traffic to simulate. Raise it to "
            f"{significant(LEAST_LOAD)} or more.",
            ["load"],
        )
    if is_plain(params):
        return _open_relaxation(params)
    alone = _bounded_relaxation(params) if sheds_load(params) else math.inf
    if params.load < capacity(params):
        alone = min(alone, _open_relaxation(params))
    if "retries" not in in_force(params):
        return params.replicas * alone
    rate = params.load / params.mean_service
    timing_out = min(rate * (params.timeout or 0), params.replicas * alone)
    delays = rate * params.retry_delay * (2**params.retries - 1)
    return float(params.replicas * alone + params.retries * timing_out + delays)


def _open_relaxation(params: LpsParams) -> float:
    used = params.load / capacity(params)
    crowd = next(iter(stable_limits(params)), LARGEST_LIMIT)
    return _backlog_relaxation(params, used) + _clearing(params, crowd) / (1 - used)


def _clearing(params: LpsParams, sharing: float) -> float:
    """The arrivals during one of the rare long jobs while so many share the server, and one long gap."""
    long_size = laws.long_value(params.service_law, params.service_scv) * _weighted_size(params)
    return sharing * long_size + laws.long_value(params.arrival_law, params.arrival_scv)


def _weighted_size(params: LpsParams) -> float:
    """The mean square of the classes' mean sizes, by which they multiply the second moment of a size."""
    return float(np.dot([1 - params.urgent_share, params.urgent_share], np.square(params.class_sizes)))


def _backlog_relaxation(params: LpsParams, used: float) -> float:
    size_scv = params.service_scv + (1 + params.service_scv) * (_weighted_size(params) - 1)
    return 2 * used * (params.arrival_scv + size_scv) / max((1 - used) ** 2, 1e-40)


def _bounded_relaxation(params: LpsParams) -> float:
    """The relaxation time of a replica that rejects or cancels: its backlog's time to cross its room."""
    load, room = params.load / params.replicas, math.inf
    if has_queue_limit(params):
        room = (params.limit or 0) + (params.queue_limit or 0)
    leaves_after = longest_stay(params) / params.mean_service
    room = min(
        room,
        1 + load * most_attempts(params) * leaves_after + (params.max_wait is not None) * (params.limit or 0),
    )
    used = params.load / max(capacity(params), 1e-12)
    filling = room * used / (used - 1) if used > 1 + 1e-9 else math.inf
    wandering = _backlog_relaxation(params, used)
    sharing = min(params.limit or room, room)
    return min(room * (room + 1), filling + wandering) + _clearing(params, max(used, 1) * sharing)


def tails(params: LpsParams) -> list[Tail]:
    """The distributions whose rare long values lengthen a run. Each long job blocks one place in service."""
    used = params.load / max(capacity(params), 1e-12)
    room = math.inf if params.limit else 0.0
    if has_queue_limit(params):
        room = (params.queue_limit or 0) * params.replicas / max(params.load, LEAST_LOAD)
    room = min(room, longest_stay(params) / params.mean_service)
    sizes = Tail(
        "service",
        params.service_law,
        params.service_scv,
        load=params.load,
        room=room,
        spare=(params.limit or 0) * (1 - used),
        noise=0.0 if sheds_load(params) else _backlog_relaxation(params, min(used, 1)),
    )
    return [sizes, Tail("arrival", params.arrival_law, params.arrival_scv)]


def _cautions(params: LpsParams) -> list[str]:
    misleads = (
        "A long-run average from an empty start misleads here, since it depends on whether the run "
        "happens to collapse. Play a surge with the method transient."
    )
    idle = f"No job is urgent, so the oldest goes first. Set {input_name('urgent_share')} to give priority."
    is_idle = params.order == "priority" and not params.urgent_share
    return [f"{warning} {misleads}" for warning in collapse_warnings(params)] + [idle] * is_idle


def scales(params: LpsParams) -> dict[str, float]:
    """The size of each metric during a rare event, for its interval; 0 where the event cannot happen."""
    active = in_force(params)
    rejects = "queue_limit" in active or "max_wait" in active
    is_possible = {
        "delay_probability": params.limit is not None and params.queue_limit != 0,
        "time_full_probability": params.limit is not None,
        "mean_wait": params.limit is not None and params.queue_limit != 0,
        **dict.fromkeys(SUCCESSES, rejects or "timeout" in active),
        "rejected_probability": rejects,
        "attempts_per_job": "retries" in active,
        "wasted_work": "timeout" in active,
    }
    return {
        "mean_wait": params.mean_service * laws.long_value(params.service_law, params.service_scv),
        "goodput": params.load / params.mean_service,
    } | {name: 0.0 for name, possible in is_possible.items() if not possible}


SIMULATOR = Simulator(
    model="lps",
    relaxation=relaxation,
    replicate=replicate,
    headline=("mean_response", "mean_number"),
    shares=("delay_probability", "time_full_probability", *SHARES),
    scales=scales,
    cautions=_cautions,
    tails=tails,
)
