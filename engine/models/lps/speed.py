"""The server's speed against concurrency, as measured or by Gunther's law, and the load that it can carry."""

import math
from bisect import bisect_left
from typing import Any, TypeVar

import numpy as np

from ...core import Result, Unstable, make_result, significant
from ...numerics.arrays import Floats
from ...numerics.birth_death import log_sum
from ...numerics.rounding import just_below
from .params import LARGEST_LIMIT, SLIDER_REACH, LpsParams, SpeedCurve, SpeedParams

Count = TypeVar("Count", float, Floats)
_ROUNDING = 1e-12  # speeds closer than this are equal


def speed_curve(params: SpeedParams) -> Result:
    """The total speed against concurrency, in `tables["speeds"]`, and the limits that carry the load."""
    queue, fastest = params.to(LpsParams), peak(params)
    stable = stable_limits(queue)
    last = max(SLIDER_REACH, 2 * (fastest or 0), params.limit or 1, 2 * stable[0] if stable else 0)
    jobs = np.unique(np.concatenate([np.geomspace(1, last, 60), np.linspace(1, last, 60)]).round())
    values, facts = landmarks(queue)
    if fastest or params.usl_contention > _ROUNDING:
        values["top_speed"] = speed(params, fastest) if fastest else _last_speed(params)
    table = {"concurrency": jobs.astype(int), "speed": speed(params, jobs)}
    return make_result("lps", "speed", "exact", params, values, facts, tables={"speeds": table})


def limit_landmarks(params: LpsParams) -> dict[str, int | None]:
    """The fastest limit, and the first and last stable ones; None for any that does not exist."""
    stable = stable_limits(params)
    return {
        "stable_from": stable[0] if stable else None,
        "stable_to": stable[-1] if stable and stable[-1] < LARGEST_LIMIT else None,
        "throughput_peak": peak(params),
    }


def landmarks(params: LpsParams) -> tuple[dict[str, float], dict[str, Any]]:
    """The metrics and diagnostics of a speed curve. One that does not exist or has no bound is left out."""
    stable, found = stable_limits(params), {"capacity": capacity(params), **limit_landmarks(params)}
    values = {name: value for name, value in found.items() if value is not None and value < math.inf}
    return values, {"has_curve": has_curve(params), "stable_limits": in_words(stable) if stable else None}


def has_curve(params: SpeedCurve) -> bool:
    return params.usl_contention != 1 or params.usl_coherency != 0 or params.speeds is not None


def speed(params: SpeedCurve, jobs: Count) -> Count:
    """The total speed of n ≥ 1 jobs in service, in lone jobs.

    Unless it was measured, it is the Universal Scalability Law's s(n) = n/(1 + σ(n − 1) + κn(n − 1)).
    """
    if params.speeds:
        points = {0.0: 0.0, 1.0: 1.0} | dict(params.speeds)
        measured: Any = np.interp(jobs, list(points), list(points.values()))
        return measured if isinstance(jobs, np.ndarray) else float(measured)
    return jobs / (1 + (params.usl_contention + params.usl_coherency * jobs) * (jobs - 1))


def measured_speeds(params: SpeedCurve) -> Floats:
    """The speed of 1, 2, ... jobs, up to where it stays constant. It is empty if none was measured."""
    return (
        speed(params, np.arange(1.0, math.ceil(params.speeds[-1][0]) + 1)) if params.speeds else np.zeros(0)
    )


def _last_speed(params: SpeedCurve) -> float:
    """What the speed tends to as ever more jobs share the server."""
    if params.speeds or params.usl_coherency:
        return params.speeds[-1][1] if params.speeds else 0.0
    return 1 / params.usl_contention if params.usl_contention else math.inf


def with_no_limit(params: LpsParams) -> tuple[float, float]:
    """ln P(empty) and the mean time to finish in mean sizes, for Poisson arrivals and a stable load above 0.

    π(n) ∝ ∏ ρ/s(i) whatever the law of sizes. It is negative binomial under the Universal Scalability Law,
    and otherwise geometric after the last measured speed.
    """
    used = params.load / _last_speed(params)
    if not params.speeds:
        return params.load * (math.log1p(-used) / used if used else -1), 1 / (1 - used)
    logs = np.append(0, np.cumsum(np.log(params.load / measured_speeds(params))))
    counts = np.arange(len(logs), dtype=float)
    logs[-1], counts[-1] = logs[-1] - math.log1p(-used), counts[-1] + used / (1 - used)
    return -float(log_sum(logs)), float(counts @ np.exp(logs - log_sum(logs))) / params.load


def capacity(params: LpsParams) -> float:
    """The speed of all replicas while jobs pile up: they keep up only with loads below it."""
    return params.replicas * (speed(params, params.limit) if params.limit else _last_speed(params))


def has_queue_limit(params: LpsParams) -> bool:
    """Whether a queue limit can reject a job. With no concurrency limit nobody waits, so it cannot."""
    return params.limit is not None and params.queue_limit is not None


def sheds_load(params: LpsParams) -> bool:
    """Rejecting or cancelling bounds the backlog, so the service is stable at any load."""
    return has_queue_limit(params) or longest_stay(params) < math.inf


def longest_stay(params: LpsParams) -> float:
    """The time after which an attempt that is still waiting leaves the queue."""
    times = (params.timeout if params.cancel else None, params.max_wait if params.limit else None)
    return min((time for time in times if time is not None), default=math.inf)


def peak(params: SpeedCurve) -> int | None:
    """The smallest concurrency of greatest throughput; None if throughput never falls."""
    if len(speeds := measured_speeds(params)):
        return int(speeds.argmax()) + 1 if speeds.max() > speeds[-1] else None
    if not params.usl_coherency:
        return None
    below = max(1, int(min(math.sqrt((1 - params.usl_contention) / params.usl_coherency), LARGEST_LIMIT)))
    return below + (speed(params, below + 1) > speed(params, below) * (1 + _ROUNDING))


def stable_limits(params: LpsParams) -> range:
    """The limits that carry the load. The speed rises and then falls, so they are consecutive.

    Measured speeds may rise and fall several times. Then these are the stable limits around the fastest.
    """
    if len(speeds := measured_speeds(params)):
        slow = [limit for limit, each in enumerate(speeds.tolist(), 1) if not _carries(params, each)]
        below = bisect_left(slow, top := int(speeds.argmax()) + 1)
        return range(0) if top in slow else range([0, *slow][below] + 1, [*slow, LARGEST_LIMIT + 1][below])
    top = min(peak(params) or LARGEST_LIMIT, LARGEST_LIMIT)
    rising, falling = range(1, top + 1), range(top + 1, LARGEST_LIMIT + 1)
    first = bisect_left(rising, True, key=lambda limit: _carries(params, speed(params, limit)))
    last = bisect_left(falling, True, key=lambda limit: not _carries(params, speed(params, limit)))
    return range(1 + first, top + 1 + last) if first < top else range(0)


def in_words(limits: range) -> str:
    """Consecutive limits, as in "3 to 18"."""
    if limits[-1] == LARGEST_LIMIT:
        return f"{limits[0]:,} and above"
    return f"{limits[0]:,}" if len(limits) == 1 else f"{limits[0]:,} to {limits[-1]:,}"


def require_stable(params: LpsParams) -> None:
    most = capacity(params) / params.replicas
    if _carries(params, most) or sheds_load(params):
        return
    shared = f" on {params.replicas:,} replicas" if params.replicas > 1 else ""
    opening = f"At load {significant(params.load)}{shared} jobs pile up without end"
    stable = stable_limits(params)
    if not has_curve(params):
        raise Unstable(f"{opening}, whatever the limit. Lower the load below {params.replicas:,}.", ["load"])
    if not stable:
        fastest = speed(params, peak(params) or LARGEST_LIMIT)
        raise Unstable(
            f"{opening}: no limit is stable, since the server's speed never passes {fastest:.4g}. "
            f"Lower the load to {just_below(fastest * params.replicas):g} or less.",
            ["load"],
        )
    why = (
        f"at a limit of {params.limit:,} the server's speed is only {significant(most, 4)}"
        if params.limit
        else "with no limit, too many jobs at once slow the server until it cannot recover"
    )
    raise Unstable(f"{opening}: {why}. Choose a stable limit: {in_words(stable)}.", ["limit", "load"])


def _carries(params: LpsParams, total_speed: float) -> bool:
    return params.load == 0 or params.load < params.replicas * total_speed * (1 - _ROUNDING)
