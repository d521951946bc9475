"""One setting's numbers during a search: by the chain, the formula, or a simulation on common arrivals."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from ...errors import Invalid, TooLarge, Unstable
from ...results import Result
from ...sampling.intervals import SHOWN, Measured, spread, student
from ...sampling.replicate import Replications
from . import exact, formula
from .overload import is_plain
from .params import LpsParams, SimulationParams
from .simulation import SIMULATOR

SHOWN_METRICS = ("mean_response", "response_p95", "response_p99", "success_probability")

LOADING_SECONDS = 0.5  # of the compiled event loops, in a process that has not yet simulated
TOO_SHORT = (
    "The run is short for a queue this busy, or for sizes this variable, so it may flatter it. Simulate more "
    "arrivals."
)

_USUAL_JOBS = 1_000_000
_RELAXATIONS_IN_A_RUN = 32 * 30  # 32 replications, a fifth of each being a warm-up of 6


@dataclass(frozen=True)
class Trial:
    """`values` has those of `SHOWN_METRICS` that are known. It is empty if the service collapsed."""

    queue: LpsParams
    values: Mapping[str, float]
    result: Callable[[], Result] | None = None  # every metric, which takes longer
    measured: Mapping[str, Measured] = field(default_factory=dict)  # if simulated
    is_too_short: bool = False

    def bounds(self, metric: str) -> tuple[float, float]:
        """The 95% interval, or the value twice."""
        seen = self.measured.get(metric)
        return seen.bounds(SHOWN) if seen else (self.values[metric], self.values[metric])

    def differs(self, other: "Trial", metric: str) -> bool:
        """At 95%. Simulations are paired replication by replication, so the noise they share drops out."""
        gap = abs(self.values.get(metric, math.inf) - other.values.get(metric, math.inf))
        mine, theirs = self.measured.get(metric), other.measured.get(metric)
        if mine and theirs:
            return gap > student(len(mine.errors), SHOWN) * spread(mine.errors - theirs.errors)
        return gap > 1e-9 * self.values.get(metric, 0)


def solved(queue: LpsParams, by_formula: bool = False) -> Trial:
    try:
        result = (formula.formula if by_formula else exact.exact)(queue.replace(percentiles=False))
    except Unstable:
        return Trial(queue, {})
    values = {"success_probability": 1.0} | {name: result[name] for name in SHOWN_METRICS if name in result}
    return Trial(queue, values, lambda: result)


def simulated(queue: LpsParams, seed: int, jobs: int | None) -> Trial:
    """Every setting with the same `seed` and `jobs` is cut alike, and so meets the very same jobs."""
    jobs = jobs or _USUAL_JOBS
    relaxation = jobs / _RELAXATIONS_IN_A_RUN
    alike = replace(SIMULATOR, relaxation=lambda _: relaxation)
    run = Replications(alike, queue.to(SimulationParams, seed=seed, jobs=jobs))
    half_warm = math.ceil(min(SIMULATOR.relaxation(queue), 1e15) * _RELAXATIONS_IN_A_RUN / 2)
    is_too_short = run.too_short or jobs < half_warm
    try:
        done = [run.run_batch(number) for number in range(run.batches)]
    except Unstable:
        return Trial(queue, {})
    found = {name: run.measure(done, name) for name in SHOWN_METRICS if name in done[0]}
    measured = {name: each for name, each in found.items() if each}
    values = {"success_probability": 1.0} | {name: each.value for name, each in measured.items()}

    def result() -> Result:
        whole = run.result(done)
        assert whole is not None
        facts = {"too_short": is_too_short, "jobs_needed": max(run.jobs_needed, half_warm)}
        warnings = [*whole.warnings, *[TOO_SHORT] * (is_too_short and not run.too_short)]
        return replace(whole, diagnostics=whole.diagnostics | facts, warnings=warnings)

    return Trial(queue, values, result, measured, is_too_short)


def seconds(queue: LpsParams, jobs: int | None) -> float:
    """About how long `simulated` takes."""
    return 0.03 + (jobs or _USUAL_JOBS) * (1e-7 if is_plain(queue) else 2e-7 + 3e-9 * queue.replicas)


def has_chain(queue: LpsParams) -> bool:
    """Told by solving it with no traffic, which meets every refusal that does not depend on size."""
    try:
        exact.exact(queue.replace(load=0, percentiles=False))
        if queue.limit and queue.limit > exact.largest_limit(queue):
            return False
        if queue.queue_limit is not None:
            exact.exact(queue.replace(limit=1, queue_limit=0, percentiles=False))
    except (Invalid, TooLarge):
        return False
    return queue.queue_limit is None or exact.cost(queue) > 0
