"""The server's speed against concurrency, by Gunther's Universal Scalability Law, and what it can carry."""

import math
from bisect import bisect_left
from typing import Any, TypeVar

import numpy as np

from ...core.errors import Unstable
from ...core.results import Result, make_result
from ...core.words import significant
from ...numerics.arrays import Floats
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
        values["top_speed"] = speed(params, fastest) if fastest else 1 / params.usl_contention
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
    return params.usl_contention != 1 or params.usl_coherency != 0


def speed(params: SpeedCurve, jobs: Count) -> Count:
    """s(n) = n/(1 + σ(n − 1) + κn(n − 1)): the total speed of n ≥ 1 jobs in service, in lone jobs."""
    return jobs / (1 + (params.usl_contention + params.usl_coherency * jobs) * (jobs - 1))


def capacity(params: LpsParams) -> float:
    """The speed of all replicas while jobs pile up: they keep up only with loads below it."""
    if params.limit:
        return params.replicas * speed(params, params.limit)
    if params.usl_coherency:
        return 0.0
    return params.replicas / params.usl_contention if params.usl_contention else math.inf


def has_queue_limit(params: LpsParams) -> bool:
    """With no concurrency limit nobody waits, so a queue limit rejects nobody."""
    return params.limit is not None and params.queue_limit is not None


def sheds_load(params: LpsParams) -> bool:
    """Rejecting or cancelling bounds the backlog, so the service is stable at any load."""
    return has_queue_limit(params) or (params.cancel and params.timeout is not None)


def peak(params: SpeedCurve) -> int | None:
    """The smallest concurrency of greatest throughput; None if throughput never falls."""
    if not params.usl_coherency:
        return None
    below = max(1, int(min(math.sqrt((1 - params.usl_contention) / params.usl_coherency), LARGEST_LIMIT)))
    return below + (speed(params, below + 1) > speed(params, below) * (1 + _ROUNDING))


def stable_limits(params: LpsParams) -> range:
    """The limits that carry the load. The speed rises and then falls, so they are consecutive."""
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
    shared = f" on {params.replicas:,} replicas" * (params.replicas > 1)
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
