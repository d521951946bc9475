"""The short simulation by which a search compares settings. Every setting meets the very same jobs."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...core import Result, Target, make_result, spend
from ...decide.verify import USUAL_ARRIVALS
from ...sampling.intervals import SHOWN, spread, student
from ...sampling.replicate import LOADING_SECONDS, Replications, Totals
from .design_params import EstimateParams
from .overload import is_plain
from .params import SimulationParams
from .simulation import SIMULATOR

_ALWAYS_COMPARED = ("mean_response", "response_p95", "response_p99", "success_probability")

_RELAXATIONS_IN_A_RUN = 32 * 30  # 32 replications, a fifth of each being a warm-up of 6
_TOO_SHORT = (
    "The run is short for a queue this busy, or for sizes this variable, so it may look better than it is. "
    "Simulate more arrivals."
)


def estimate(params: EstimateParams) -> Result:
    """One simulation of a fixed length, with every metric."""
    run, done = _run_replications(queue := params.to(SimulationParams))
    whole = run.result(done)
    assert whole is not None
    half_warm = math.ceil(min(SIMULATOR.relaxation(queue), 1e15) * _RELAXATIONS_IN_A_RUN / 2)
    is_cold = run.budget < half_warm
    needed = max(run.jobs_needed, half_warm)
    facts = whole.diagnostics | {"too_short": run.too_short or is_cold, "jobs_needed": needed}
    warnings = [*whole.warnings, *[_TOO_SHORT] * (is_cold and not run.too_short)]
    return make_result("lps", "estimate", "estimate", params, whole.metrics, facts, warnings)


def compared(targets: Sequence[Target]) -> list[str]:
    return list(dict.fromkeys([*_ALWAYS_COMPARED, *(target.metric.name for target in targets)]))


def for_comparing(queue: SimulationParams, arrivals_needed: int, targets: Sequence[Target] = ()) -> Result:
    """The same run with only the metrics that are `compared`, and each replication's part in their errors."""
    run, done = _run_replications(queue)
    found = {name: run.measure(done, name) for name in compared(targets) if name in done[0]}
    measured = {name: each for name, each in found.items() if each}
    values = {name: each.estimate for name, each in measured.items()}
    errors = {name: each.errors for name, each in measured.items()}
    facts = {"errors": errors, "too_short": run.budget < arrivals_needed}
    return make_result("lps", "estimate", "estimate", queue, values, facts)


def differ(one: Result, other: Result, metric: str) -> bool:
    """Whether two results differ, with 95% confidence. Replications are paired, so shared noise cancels."""
    gap = abs(one.get(metric, math.inf) - other.get(metric, math.inf))
    mine, theirs = (each.diagnostics.get("errors", {}).get(metric) for each in (one, other))
    if mine is not None and theirs is not None:
        return gap > student(len(mine), SHOWN) * spread(mine - theirs)
    return gap > 1e-9 * one.get(metric, 0)


def _run_replications(queue: SimulationParams) -> tuple[Replications, list[Totals]]:
    """Run replications whose lengths depend only on `jobs`, so that all settings get the same jobs."""
    SIMULATOR.relaxation(queue)  # this refuses a queue that is overloaded or has no traffic
    arrivals = queue.jobs or USUAL_ARRIVALS
    spend(LOADING_SECONDS + arrivals * (1e-7 if is_plain(queue) else 2e-7 + 3e-9 * queue.replicas))
    alike = replace(SIMULATOR, relaxation=lambda _: arrivals / _RELAXATIONS_IN_A_RUN)
    run = Replications(alike, queue.replace(jobs=arrivals, precision=None))
    return run, [run.run_batch(number) for number in range(run.batches)]
