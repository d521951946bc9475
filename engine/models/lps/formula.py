"""Zhang and Zwart's heavy-traffic approximations; with a speed curve, Gupta and Harchol-Balter's.

Equation numbers are Zhang and Zwart's. They give tails only in the scaled limit, with a drift θ; the finite
forms here take θ = −ln ρ for counts and sharing, as (6.2) does, and θ = 1 − ρ for waiting, as (6.3) does.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...core import Invalid, Result, input_name, input_setting, make_result, significant, spend
from ...numerics.arrays import Floats
from ...numerics.birth_death import log, log_sum
from ...sampling.laws import is_exponential, resolve
from . import fixed_point
from .means import UNHINDERED, Means, metrics, service_metrics, without_clients
from .overload import collapse_warnings, is_plain, one_replica, require_only
from .params import PERCENTILES, LpsParams
from .speed import has_curve, require_stable, speed, with_no_limit

_NO_VARIABILITY = 1e-100


def formula(params: LpsParams) -> Result:
    """Means (6.1)-(6.5) and percentiles (5.13), (5.15) from two moments, in the unit of `mean_service`."""
    require_stable(params)
    require_only(params, "The approximation", "replicas", "queue_limit", "timeout", "retries")
    whole, params = params, one_replica(params, "The approximation")
    if not is_plain(params):
        return _with_failures(whole, params)
    means = _means(params)
    values = (
        metrics(params, means) if is_plain(whole) else service_metrics(whole, means, without_clients(means))
    )
    warnings = impossibilities(params, float(means.in_service)) + ignored_laws(params)
    if params.percentiles:
        for name, share in PERCENTILES.items():
            values[f"wait_{name}"] = params.mean_service * _wait_percentile(means, share)
        for name, share in PERCENTILES.items():
            values[f"response_{name}_at_mean_size"] = _response_percentile(params, means, share)
        if has_curve(params):
            warnings.append(
                "The server’s speed varies, so percentiles of the time to finish need a simulation."
            )
    return make_result("lps", "formula", "approximation", whole, values, warnings=warnings)


def against_load(params: LpsParams, loads: ArrayLike) -> Means:
    """The means at each of these loads, which must all be stable."""
    if not has_curve(params):
        return _heavy_traffic(params, np.asarray(loads, dtype=float), params.limit or math.inf)
    return Means(*np.array([_means(params.to(LpsParams, load=load)) for load in np.ravel(loads).tolist()]).T)


def against_limit(params: LpsParams, limits: Sequence[int]) -> Means:
    """The means at each of these limits, which must all be stable."""
    if not covers(params):
        raise _needs_poisson("a speed curve")
    if has_curve(params) and params.load:
        return _with_speed_curve(params, limits)
    return _heavy_traffic(params, np.full(len(limits), params.load), np.array(limits, dtype=float))


def wait_tail(params: LpsParams, times: Floats) -> Floats:
    """P(wait > t), from (5.13)."""
    means, sizes = _means(params), times / params.mean_service
    if not means.wait:
        return np.zeros_like(sizes)
    return means.delay_probability * np.exp(-sizes * (means.delay_probability / means.wait))


def response_tail(params: LpsParams, times: Floats) -> Floats:
    """P(response > t) for a job of the mean size, from (5.15), with no speed curve.

    It is 1 below the job's size, which the paper's limit is too coarse to see.
    """
    sizes, limit = times / params.mean_service, params.limit or math.inf
    sharing = np.exp(_log_decay(params, params.load) * np.maximum(sizes, 1))
    waiting = wait_tail(params, params.mean_service * np.maximum(sizes - limit, 0))
    return np.where(sizes < 1, 1.0, np.where(sizes <= limit, sharing, waiting))


def service_tail(params: LpsParams, times: Floats) -> Floats:
    """P(time in service > t) for a job of the mean size, with no speed curve.

    (5.14) as printed stays at the chance of waiting for ever; it must fall to 0 at `limit` sizes.
    """
    return np.where(times / params.mean_service < (params.limit or math.inf), response_tail(params, times), 0)


def number_tail(params: LpsParams, counts: Floats) -> Floats:
    """P(at least n jobs are present) for n ≥ 1, from (5.1), with no speed curve."""
    sharing = np.minimum(counts, params.limit or math.inf)
    in_line = (counts - sharing) * 2 / (1 + params.service_scv)
    return np.exp(_log_decay(params, params.load) * (sharing + in_line))


def _with_failures(whole: LpsParams, replica: LpsParams) -> Result:
    """The means at the healthy fixed point; `diagnostics["has_collapsed_state"]` tells of the other."""
    if not whole.is_poisson:
        raise _needs_poisson("a queue limit or a timeout")
    means, fates = fixed_point.solve(replica)
    collapsing = collapse_warnings(whole)
    warnings = collapsing + ignored_laws(whole)
    warnings += ["mean_response has no value: no job succeeds."] if fates.response is None else []
    values, facts = service_metrics(whole, means, fates), {"has_collapsed_state": bool(collapsing)}
    return make_result("lps", "formula", "approximation", whole, values, facts, warnings)


def covers(params: LpsParams) -> bool:
    """Whether the approximation applies. With a speed curve, it needs Poisson arrivals."""
    return params.is_poisson or not has_curve(params)


def _needs_poisson(feature: str) -> Invalid:
    return Invalid(
        f"With {feature} the approximation needs Poisson arrivals. Set {input_name('arrival_scv')} to 1 "
        f"and {input_name('arrival_law')} to none, or simulate.",
        ["arrival_scv", "arrival_law"],
    )


def _means(params: LpsParams) -> Means:
    if not covers(params):
        raise _needs_poisson("a speed curve")
    if params.load == 0:
        return UNHINDERED
    if params.limit:
        return Means(*(float(values[0]) for values in against_limit(params, [params.limit])))
    if has_curve(params):
        return Means(0.0, 0.0, 0.0, with_no_limit(params)[1])
    return Means(*map(float, against_load(params, params.load)))


def _variability(params: LpsParams) -> float:
    return max(params.arrival_scv + params.service_scv, _NO_VARIABILITY)


def _log_decay(params: LpsParams, load: ArrayLike) -> Floats:
    """ln ρ^a, with a = (1 + cs²)/(ca² + cs²): how the tail falls with each job in service."""
    return (1 + params.service_scv) / _variability(params) * log(load)


def _heavy_traffic(params: LpsParams, load: Floats, limit: Floats | float) -> Means:
    """(6.2), (6.3) and (6.4). Where no two jobs can meet, each takes just its size."""
    variability = _variability(params)
    log_delay = _log_decay(params, load) * limit
    delay = np.exp(log_delay)
    in_service = -np.expm1(log_delay) * variability / (1 + params.service_scv) / (1 - load)
    alone = (load == 0) | (variability == _NO_VARIABILITY)
    full = np.where(alone, load * (limit == 1), delay)
    return Means(delay, full, delay * variability / 2 / (1 - load), np.where(alone, 1.0, in_service))


def _with_speed_curve(params: LpsParams, limits: Sequence[int]) -> Means:
    """π(n) ∝ ∏ ρ/s(min(i, K)), as for exponential sizes, with the queue scaled by (1 + cs²)/2."""
    spend(1.4e-7 * max(limits))
    jobs, at = np.arange(1.0, max(limits) + 1), np.array(limits) - 1
    speeds, log_load = speed(params, jobs), math.log(params.load)
    log_weights = np.append(0, np.cumsum(log_load - np.log(speeds)))
    log_full = log_weights[at + 1] - np.log1p(-params.load / speeds[at])
    log_total = np.logaddexp(_log_sums(log_weights, at), log_full)
    log_jobs_below = _log_sums(log_weights + log(np.append(0, jobs)), at)
    in_service = np.exp(np.logaddexp(log_jobs_below, log_full + np.log(jobs[at])) - log_total - log_load)
    full = np.exp(log_full - log_total)
    return Means(full, full, full * (1 + params.service_scv) / 2 / (speeds[at] - params.load), in_service)


def _log_sums(logs: Floats, ends: NDArray[np.int_]) -> Floats:
    """ln Σ exp(logs[0..end]) for each end. One long sum is far quicker than all the running ones."""
    if len(ends) > 1 or ends[0] == 0:
        return np.logaddexp.accumulate(logs)[ends]
    return log_sum(logs[None, : ends[0] + 1])


def _wait_percentile(means: Means, share: float) -> float:
    delay = means.delay_probability
    return means.wait / delay * math.log(delay / (1 - share)) if delay > 1 - share else 0.0


def _response_percentile(params: LpsParams, means: Means, share: float) -> float | None:
    if has_curve(params):
        return None
    if params.limit and means.delay_probability > 1 - share:
        return params.mean_service * (params.limit + _wait_percentile(means, share))
    return params.mean_service * max(1.0, math.log(1 - share) / float(_log_decay(params, params.load)))


def impossibilities(params: LpsParams, stretch: float) -> list[str]:
    """Warn if equation (6.4) puts the time in service outside 1 to `limit` times a job's size."""
    factor = significant(stretch, 3)
    opening = f"The approximation gives something impossible here: a job is in service for {factor} times"
    if stretch < 1 - 1e-6:
        return [f"{opening} its size, but no job can be served faster than it would be alone."]
    if params.limit and not has_curve(params) and stretch > params.limit * (1 + 1e-6):
        return [f"{opening} its size, but a limit of {params.limit:,} allows at most {params.limit:,} times."]
    return []


def ignored_laws(params: LpsParams) -> list[str]:
    """A warning for each named law that its SCV alone would not give."""
    return [
        f"The approximation ignores {input_setting(name, law)}: it uses only the average and the "
        "variability. A simulation takes it into account."
        for name, law, scv in (
            ("arrival_law", params.arrival_law, params.arrival_scv),
            ("service_law", params.service_law, params.service_scv),
        )
        if resolve(law, scv) != resolve(None, scv) and not is_exponential(law, scv) and law != "erlang2"
    ]
