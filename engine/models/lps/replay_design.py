"""The limit and the fewest replicas for a log, found by replays."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import Invalid
from ...trials import Choice, Trial, Trials, least
from ...words import duration, say
from ...workload import Workload
from .design_params import DesignParams
from .overload import in_force
from .params import LARGEST_LIMIT, PERCENTILES
from .search import NEAR
from .speed import peak

_JOBS_FOR_EVERY_LIMIT = 6_000_000  # over all the replays of one number of replicas
_FEWEST_IN_A_ROW, _USUAL_IN_A_ROW = 8, 64
_STEP = 1.25  # between the limits beyond those in a row
_EVERY_COUNT = 16  # of replicas; more are found by bisection


def design(params: DesignParams, trials: Trials, jobs: Workload) -> Choice:
    """Of the limits that meet the targets, the best has the least mean response.

    Neither a percentile nor a burst is monotone in the limit, so every limit is played as far as that is
    quick; beyond, a ladder is refined where it matters.
    """
    if params.max_replicas and not trials.targets:
        raise Invalid(
            "The fewest replicas depend on a target. Set one, such as max_response_p99.", ["max_replicas"]
        )
    most = LARGEST_LIMIT if params.search_on else params.limit or LARGEST_LIMIT
    quick = max(_JOBS_FOR_EVERY_LIMIT // len(jobs.sizes), _FEWEST_IN_A_ROW)
    in_a_row = most if most <= quick else min(quick, _USUAL_IN_A_ROW)

    def played(replicas: int) -> list[Trial]:
        return _over_limits(params, trials, replicas, most, in_a_row)

    def suffice(replicas: int) -> bool:
        return any(trial.meets for trial in played(replicas))

    counts = range(1, params.max_replicas + 1) if params.max_replicas else [params.replicas]
    replicas = next(filter(suffice, counts[:_EVERY_COUNT]), None)
    if replicas is None and len(counts) > _EVERY_COUNT:
        replicas = least(suffice, _EVERY_COUNT + 1, counts[-1])
    if replicas is None:
        return Choice(trials.nearest(), {}, remarks=list(_obstacles(params, trials, jobs, most)))

    found = played(replicas)
    best, smallest = _best(params, found), next(trial for trial in found if trial.meets)
    near = [trial.setting["limit"] for trial in found if _is_near(trial, best)]
    metrics: dict[str, float | None] = {
        "best_limit": best.setting["limit"],
        "near_best_from": near[0],
        "near_best_to": near[-1],
    }
    rivals: dict[str, dict[str, Any]] = {}
    if trials.targets:
        metrics["least_limit"] = smallest.setting["limit"]
        rivals["The smallest limit that meets the targets"] = smallest.setting
    if params.max_replicas:
        metrics["replicas"] = replicas
        if replicas > 1:
            rivals["One replica fewer, at its best"] = min(played(replicas - 1), key=lambda t: t.miss).setting
    if fastest := peak(params):
        rivals["The throughput peak"] = best.setting | {"limit": fastest}
    rivals["No limit"] = best.setting | {"limit": None}
    return Choice(
        best, metrics, rivals, [*_as_good(near, found[-1]), *_remarks(params, found, best, most, in_a_row)]
    )


def _over_limits(
    params: DesignParams, trials: Trials, replicas: int, most: int, in_a_row: int
) -> list[Trial]:
    """The limits played, in rising order. One that is never reached stands for all above it."""
    found: dict[int, Trial] = {}

    def at(limit: int) -> Trial:
        return found.setdefault(limit, trials.at(limit=limit, replicas=replicas))

    limit = 1
    while not _is_never_reached(at(limit)) and limit < most:
        limit = limit + 1 if limit < in_a_row else min(math.ceil(limit * _STEP), most)
    while True:
        limits = sorted(found)
        rising = [found[limit] for limit in limits]
        meeting = [trial for trial in rising if trial.meets]
        edges = [meeting[0], _best(params, meeting)] if meeting else [min(rising, key=lambda t: t.miss)]
        places = [limits.index(trial.setting["limit"]) for trial in edges]
        pairs = [limits[max(place + side, 0) :][:2] for place in places for side in (-1, 0)]
        if not (between := {sum(pair) // len(pair) for pair in pairs} - found.keys()):
            return rising
        for limit in between:
            at(limit)


def _is_never_reached(trial: Trial) -> bool:
    return all(
        trial.values.get(name) == 0
        for name in ("delay_probability", "rejected_probability", "time_full_probability")
    )


def _is_near(trial: Trial, best: Trial) -> bool:
    response, success = (trial.values.get(name) or 0 for name in ("mean_response", "success_probability"))
    return (
        trial.meets
        and response <= (1 + NEAR) * (best.values["mean_response"] or 0)
        and success >= (best.values["success_probability"] or 0) - 1e-3
    )


def _best(params: DesignParams, found: list[Trial]) -> Trial:
    """Shedding flatters the response, so with no target on success the fewest failures come first."""

    def rank(trial: Trial) -> tuple[float, float]:
        fails = 1 - (trial.values["success_probability"] or 0)
        response = trial.values["mean_response"]
        return (
            round(fails, 3) if params.min_success is None else 0,
            math.inf if response is None else float(f"{response:.9g}"),
        )

    return min((trial for trial in found if trial.meets), key=rank)


def _as_good(near: list[int], last: Trial) -> Iterator[str]:
    is_open = near[-1] == last.setting["limit"] and _is_never_reached(last)
    if len(near) > 1:
        upward = "up" if is_open else f"to {near[-1]:,}"
        yield f"Limits from {near[0]:,} {upward} are within {NEAR:.0%} of the best mean response."


def _remarks(
    params: DesignParams, found: list[Trial], best: Trial, most: int, in_a_row: int
) -> Iterator[str]:
    if best.setting["limit"] == most > 1 and not _is_never_reached(best):
        yield f"The best limit is the largest that was tried, {most:,}; a larger one may be better."
    if best.setting["limit"] > in_a_row and len(found) < found[-1].setting["limit"]:
        yield f"Every limit up to {in_a_row:,} was played, and beyond that only those near the answer."
    if params.min_success is None and (best.values["success_probability"] or 0) < 1:
        yield say(
            "Responses count only the {jobs} that succeed, which shedding flatters. Set min_success as well."
        )


def _obstacles(params: DesignParams, trials: Trials, jobs: Workload, most: int) -> Iterator[str]:
    """What stands in the way when nothing meets the targets."""
    alone = {"mean_response": float(jobs.sizes.mean())} | {
        f"response_{name}": float(np.quantile(jobs.sizes, share)) for name, share in PERCENTILES.items()
    }
    can_fail = {"queue_limit", "timeout"} & {*in_force(params)}
    for target in () if can_fail else trials.targets:
        if (floor := alone.get(target.metric.name, 0)) > target.bound:
            yield say(
                f"The {{jobs}}’ own sizes bind: each served alone, they give {duration(floor)}. "
                "No limit and no number of replicas does better."
            )
            return
    if params.timeout and params.min_success and (jobs.sizes <= params.timeout).mean() < params.min_success:
        yield say("The timeout binds: too many {jobs} take longer than it even when served alone.")
    elif trials.nearest().setting["limit"] == most:
        yield f"The largest limit to try, {most:,}, binds: raise limit, or allow more replicas."
    else:
        yield f"The capacity binds: {'raise' if params.max_replicas else 'set'} max_replicas to allow more."
