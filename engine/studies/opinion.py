"""The model's prediction for a replayed setting, and replays of the shuffled log to explain any gap."""

from collections.abc import Mapping
from statistics import fmean
from typing import Any

import numpy as np

from .. import catalog
from ..core import Result, Unstable, WaitfrontError, if_quick
from ..sampling.workload import Values, Workload
from .replay import LogScenario

_QUICK_SECONDS = 0.5
_SIMULATED_JOBS = 1_000_000
_SHUFFLED_JOBS, _MOST_SHUFFLES = 100_000, 8


def second_opinion(
    case: LogScenario, setting: Mapping[str, Any], replayed: Values, leading: str
) -> dict[str, Any]:
    """Predict the `replayed` metrics from the log's averages. `leading` names the metric that matters most.

    In the answer, "model" has the predictions and "by" names their method. "shuffled" has the metrics of
    replays with gaps and sizes in random order, which keeps their distributions and removes correlation.
    """
    answer = _predicted(case, setting, leading)
    if isinstance(answer, WaitfrontError):
        return {"model": None, "by": None, "why_no_model": answer.message}
    return {
        "model": {name: answer[name] for name in replayed if name in answer},
        "by": answer.method,
        "is_rough": bool(answer.diagnostics.get("too_short")),
        "shuffled": _shuffled(case, setting),
        "arrival_scv": case.jobs.measured().arrival_scv,
    }


def _predicted(case: LogScenario, setting: Mapping[str, Any], leading: str) -> Result | WaitfrontError:
    params = case.params(**setting)
    solved = if_quick(_QUICK_SECONDS, lambda: catalog.attempt(case.model, "exact", params))
    if isinstance(solved, Unstable) or (isinstance(solved, Result) and leading in solved):
        return solved
    return catalog.attempt(case.model, "simulate", params, jobs=_SIMULATED_JOBS)


def _shuffled(case: LogScenario, setting: Mapping[str, Any]) -> dict[str, float]:
    jobs, rng, found = case.jobs, np.random.default_rng(0), []
    for _ in range(min(max(_SHUFFLED_JOBS // len(jobs.sizes), 1), _MOST_SHUFFLES)):
        gaps = np.diff(jobs.arrivals)
        is_open = np.full(len(gaps), True) if jobs.opening is None else np.diff(jobs.opening) == 0
        arrivals = np.append(0, np.cumsum(rng.permutation(np.where(is_open, gaps, 0))))
        order = rng.permutation(len(arrivals))
        is_urgent = None if jobs.is_urgent is None else jobs.is_urgent[order]
        mixed = Workload(arrivals, jobs.sizes[order], jobs.is_eager[order], is_urgent=is_urgent)
        try:
            found.append(case.played(mixed, **setting))
        except Unstable:
            return {}
    seen = {name: [value for each in found if (value := each[name]) is not None] for name in found[0]}
    return {name: fmean(values) for name, values in seen.items() if values}
