"""`design` for a service or for targets: the best limit, the least that will do, and the fewest replicas."""

import math
from typing import Any

from ...errors import Invalid, TooLarge, Unstable
from ...metrics import Target
from ...results import Estimate, Result, make_result
from . import exact, findings, trials
from .design_params import DesignParams, has_percentile_target, targets_of
from .overload import collapse_warnings
from .params import LARGEST_LIMIT, LpsParams
from .search import reach
from .service_params import SERVICE
from .sizing import Limits, fewest
from .speed import landmarks, peak, require_stable, sheds_load, stable_limits
from .trials import SHOWN_METRICS, Trial

_FARTHEST = 16  # times the first end of a search
_USUAL_TRIALS, _TRIALS_TO_FAIL = 10, 8


def design(params: DesignParams) -> Result:
    """The metrics at the best limit. `tables["limits"]` has a row for each setting that was tried."""
    counts, targets = _counts(params), targets_of(params)
    if params.using == "formula" and has_percentile_target(params):
        raise Invalid(
            "The formula has no percentiles of all jobs. Set using to simulate, or drop those targets.",
            ["using"],
        )
    searches: dict[int, Limits] = {}

    def searched(replicas: int, to_the_end: bool = False) -> Limits:
        found = searches[replicas] = searches.get(replicas) or _limits(params, replicas, targets)
        _search(params, replicas, found, to_the_end)
        return found

    replicas = fewest(counts, lambda count: searched(count).least is not None)
    found = searched(replicas or counts[-1], to_the_end=True)
    best, least = found.unlimited or found.best, found.least
    if least is None or best.result is None:
        raise findings.shortfall(params, found)
    answer = best.result()
    values: dict[str, float | Estimate | None] = {"best_limit": best.queue.limit}
    values |= {"least_limit": least.queue.limit} if targets else {}
    values |= {"replicas": best.queue.replicas} if params.max_replicas else {}
    values |= _landmarks(found, best) | answer.metrics
    alike = found.alike(best) if best.measured else []
    facts: dict[str, Any] = {
        "searched_to": max(found.tried),
        "binds": (binding := found.binding(best)) and binding.metric.name,
        "cannot_tell_apart": alike if len(alike) > 1 else [],
        "has_collapsed_state": bool(collapse_warnings(best.queue)),
    }
    fewer = searches.get(best.queue.replicas - 1)
    remarks = findings.remarks(found, best, least) + findings.doubts(found, best, least, fewer)
    tables = {"limits": _table([searches[count] for count in sorted(searches)])}
    return make_result("lps", "design", answer.kind, params, values, facts, remarks, tables)


def cost(params: DesignParams) -> float:
    """About how many seconds a search takes, if a few numbers of replicas fail before one is enough."""
    try:
        counts = _counts(params)
    except Unstable:
        return 0.0
    queue = _queue(params, counts[min(1, len(counts) - 1)])
    number = _USUAL_TRIALS + _TRIALS_TO_FAIL * math.log2(len(counts)) / 2
    if not (_is_simulated(params, counts[0]) or _is_simulated(params, counts[-1])):
        each = 0.01 if params.using == "formula" and params.retries else 1e-3
        return 2 * number * (each + (params.using == "exact") * exact.cost(queue) / 2)
    return trials.LOADING_SECONDS + number * trials.seconds(queue, params.jobs)


def _counts(params: DesignParams) -> range:
    """The numbers of replicas worth trying. Raises `Unstable` if jobs pile up at all of them."""
    last = params.max_replicas or params.replicas
    first = fewest(range(1 if params.max_replicas else last, last + 1), lambda n: bool(_range(params, n)))
    if first is None:
        require_stable(params.to(LpsParams, replicas=last, limit=params.limit or LARGEST_LIMIT))
    if params.max_replicas and not targets_of(params):  # shedding is no way to keep up
        first = fewest(range(1, last + 1), lambda n: bool(stable_limits(params.to(LpsParams, replicas=n))))
    return range(first or last, last + 1)


def _range(params: DesignParams, replicas: int) -> range:
    """The limits to try first."""
    queue = params.to(LpsParams, replicas=replicas)
    stable = range(1, LARGEST_LIMIT + 1) if sheds_load(queue.replace(limit=1)) else stable_limits(queue)
    end = params.limit or _FARTHEST * 50
    if params.search_on or not params.limit:
        unshared = {name: LpsParams.model_fields[name].default for name in SERVICE}
        alone = queue.replace(**unshared, load=queue.load / replicas)
        end = max(reach(alone, params.limit or 50), params.limit or 50, 2 * (peak(queue) or 0))
    return range(stable[0], min(end, stable[-1]) + 1) if stable else range(0)


def _queue(params: DesignParams, replicas: int) -> LpsParams:
    """The setting at its likeliest good limit: the throughput peak, or else the largest."""
    limits = _range(params, replicas)
    limit = min(max(peak(params) or limits[-1], limits[0]), limits[-1])
    percentiles = params.percentiles or has_percentile_target(params)
    return params.to(LpsParams, replicas=replicas, limit=limit, percentiles=percentiles)


def _is_simulated(params: DesignParams, replicas: int) -> bool:
    if params.using != "exact":
        return params.using == "simulate"
    largest = _queue(params, replicas).replace(limit=_range(params, replicas)[-1])
    return has_percentile_target(params) or not trials.has_chain(largest)


def _limits(params: DesignParams, replicas: int, targets: list[Target]) -> Limits:
    queue, is_simulated = _queue(params, replicas), _is_simulated(params, replicas)

    def judge(limit: int | None) -> Trial:
        if is_simulated:
            return trials.simulated(queue.replace(limit=limit), params.seed, params.jobs)
        return trials.solved(queue.replace(limit=limit), by_formula=params.using == "formula")

    return Limits(judge, targets)


def _search(params: DesignParams, replicas: int, found: Limits, to_the_end: bool) -> None:
    """Scan the limits, and go on past them while the last is the best."""
    limits, queue = _range(params, replicas), _queue(params, replicas)
    found.scan(limits, queue.limit or 1, to_the_end)
    last = LARGEST_LIMIT if sheds_load(queue) else stable_limits(queue)[-1]
    last = min(last, _FARTHEST * limits[-1]) if params.search_on or not params.limit else limits[-1]
    can_be_none = not params.usl_coherency and params.queue_limit is None
    try:
        while (to_the_end or not found.least) and found.best.queue.limit == (end := max(found.tried)) < last:
            if can_be_none:
                unlimited = found.unlimited or found.judge(None)
                found.unlimited = unlimited if found.best_of([unlimited, found.best]) is unlimited else None
                if found.unlimited and (found.least or not found.meets(unlimited)):
                    break
            found.add([min(2 * end, last)])
            found.scan(limits, queue.limit or 1, to_the_end)
    except TooLarge:  # the chain goes no further, and a remark says where the search ended
        pass
    if found.unlimited and found.best_of([found.unlimited, found.best]) is not found.unlimited:
        found.unlimited = None
    elif found.unlimited:
        found.scan(limits, queue.limit or 1, to_the_end)  # what is near the best has changed


def _landmarks(found: Limits, best: Trial) -> dict[str, float | Estimate | None]:
    near = found.near(best)
    known, _ = landmarks(best.queue, stable_limits(best.queue))
    ends = {"near_best_from": near[0], "near_best_to": near[-1]} if near else {}
    return {**ends, **{name: value for name, value in known.items() if name != "capacity"}}


def _table(searches: list[Limits]) -> dict[str, list[Any]]:
    rows = [
        (found, trial)
        for found in searches
        for trial in filter(None, [*found.tried.values(), found.unlimited])
    ]
    table: dict[str, list[Any]] = {
        "replicas": [trial.queue.replicas for _, trial in rows],
        "limit": [trial.queue.limit for _, trial in rows],
        "meets": [found.meets(trial) for found, trial in rows],
    }
    for name in (name for name in SHOWN_METRICS if any(name in trial.values for _, trial in rows)):
        table[name] = [trial.values.get(name) for _, trial in rows]
        if any(name in trial.measured for _, trial in rows):
            ends = [trial.bounds(name) if name in trial.values else (None, None) for _, trial in rows]
            table[f"{name}_low"], table[f"{name}_high"] = map(list, zip(*ends, strict=True))
    return table
