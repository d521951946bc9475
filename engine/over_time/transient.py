"""The method `transient` for any model: it checks the question, calls a solver, and builds the `Result`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..core import Metric, Params, Population, RunParams, by_name, input_setting, specs
from ..core.errors import Invalid, TooLarge, Unstable, WaitfrontError
from ..core.results import Estimate, Kind, Result, make_result
from ..core.words import current_vocabulary
from ..decide.decision import objection_to
from ..model import Method
from ..numerics.arrays import Floats
from ..numerics.growing import MOST_STATES, TooMany
from ..numerics.uniformisation import MOST_SECONDS, TooStiff
from .profile import UsingParams, each_step, rows_of, starting_steady, tables
from .recovery import recovery_time
from .schedule import TransientSimulator
from .simulation import ProfileSimulator
from .solver import Solution, Solver, refuse_if_too_large, unsupported

_SIMULATE = "Set using to simulate, which takes every input into account."


def transient_metrics(
    present: str, waiting: str | None = None, population: Population | None = None
) -> dict[str, Metric]:
    """What `transient` adds to a model's metrics, given the labels of its two counts."""
    counts = {"number": present} | ({"queue": waiting} if waiting else {})
    count = partial(Metric, better="lower", population=population)
    return by_name(
        Metric("recovery_time", "Time to recover", "time", "lower"),
        *(count(f"{name}_at_end", f"{label} at the end") for name, label in counts.items()),
        *(count(f"peak_{name}", f"{label} at the peak") for name, label in counts.items()),
    )


@dataclass(frozen=True)
class TransientModel:
    """What a model supplies for the method `transient`, apart from its simulation."""

    model: str
    params: type[UsingParams]
    queue: type[Params]  # the inputs of one step
    supports: tuple[str, ...]  # beside those that a step may change; any other input must be at its default
    exact: Solver
    formula: Solver
    # A step's steady-state metrics, with the mean `number` present and mean `queue`. It may refuse.
    steady: Callable[[Any, Any], Mapping[str, float | None]]
    load_and_capacity: Callable[[Any], tuple[float, float]]  # of a step, both in one unit
    require_stable: Callable[[Any, Any], object] = lambda params, step: None

    def method(self, runs: TransientSimulator) -> Method:
        """The method `transient`, whose input `using` chooses the exact chain, the formula or `runs`."""
        simulator = ProfileSimulator(
            **vars(replace(runs.steady, cautions=lambda _: ())),
            transient=runs,
            assemble=self.result,
            has_formula=self._has_formula,
        )
        solve = partial(self._answer_or_advise, simulator)
        return Method(self.params, {"exact": solve, "formula": solve, "simulate": simulator}, cost=self._cost)

    def result(
        self,
        params: UsingParams,
        kind: Kind,
        whole: Mapping[str, float | Estimate | None],
        by_step: Mapping[str, Any],
        by_row: Mapping[str, Any],
        diagnostics: Mapping[str, Any],
        warnings: Iterable[str],
        solution: Solution | None = None,
    ) -> Result:
        """Add each step's steady state, the peaks and `recovery_time` to the given columns."""
        rows, steps = rows_of(params.profile), each_step(params, self.queue)
        steady = {}
        for step in dict.fromkeys(steps):  # steps that are alike are answered once
            try:
                steady[step] = self.steady(params, step)
            except WaitfrontError as refusal:
                steady[step] = {"overloaded": isinstance(refusal, Unstable)}
        load, capacity = np.array([*map(self.load_and_capacity, steps)]).T
        known = [steady[step] for step in steps]
        counts = [name for name in ("number", "queue") if f"{name}_at_end" in by_row]
        overloaded = [each.get("overloaded", False) for each in known]
        steady_columns = {"overloaded": overloaded}
        for name in [*(name for name in by_step if any(name in each for each in known)), *counts]:
            steady_columns[f"steady_{name}"] = [each.get(name) for each in known]
        ends = {name: np.asarray(by_row[f"{name}_at_end"], dtype=float) for name in counts}
        settled = known[-1].get("number")
        if solution and solution.settles_at is not None and not overloaded[-1]:
            settled = solution.settles_at
        recovery, why = recovery_time(
            params, rows, ends["number"], settled, solution.number_within_row if solution else None
        )
        if overloaded[-1]:
            why = "the last step is overloaded, so there is no steady state to return to."
        values = {**whole, **{f"peak_{name}": float(each.max()) for name, each in ends.items()}}
        return make_result(
            self.model,
            "transient",
            kind,
            params,
            values | {"recovery_time": recovery},
            diagnostics,
            [*warnings, *[f"recovery_time has no value: {why}"] * (recovery is None)],
            tables(params, {**by_step, "offered_load": load, "capacity": capacity, **steady_columns}, by_row),
        )

    def _answer_or_advise(self, simulator: ProfileSimulator, params: UsingParams) -> Result:
        """Answer, or add to the refusal the values of `using` that would accept these inputs."""
        try:
            return self._answer(params)
        except (Invalid, TooLarge) as refusal:
            if "using" not in refusal.fields or current_vocabulary().labels:  # a page chooses by itself
                raise
            tries_formula = isinstance(refusal, TooLarge) and params.using == "exact"
            others = ["formula"] if tries_formula and self._has_formula(params) else []
            try:
                simulator.replications(params.replace(using="simulate"))
                others.append("simulate")
                advice = ""
            except WaitfrontError as further:
                advice = f"A simulation is refused too. {further.message}"
            if others:
                advice = (
                    f"Or set using to {' or '.join(others)}." if isinstance(refusal, TooLarge) else _SIMULATE
                )
            raise type(refusal)(f"{refusal.message} {advice}", refusal.fields) from None

    def _has_formula(self, params: UsingParams) -> bool:
        """Whether the formula would take these inputs, as far as can be told before it starts work."""
        by_formula = params.replace(using="formula")
        return not objection_to(lambda: self._seconds(by_formula, each_step(params, self.queue)))

    def _answer(self, params: UsingParams) -> Result:
        solver, rows = getattr(self, params.using), rows_of(params.profile)
        self._seconds(params, steps := each_step(params, self.queue))
        solution: Solution = solver.solve(params, steps, rows)
        by_row = {name: _ratio(name, *each) for name, each in solution.ratios.items()} | dict(solution.ends)
        by_step = {name: _ratio(name, *map(rows.summed, each)) for name, each in solution.ratios.items()}
        by_step |= {name: rows.at_ends(each) for name, each in solution.ends.items()} | dict(solution.totals)
        values: dict[str, float | None] = {
            name: float(_ratio(name, total.sum(), count.sum())) if count.sum() > 0 else None
            for name, (total, count) in solution.ratios.items()
        }
        values |= {name: float(each[-1]) for name, each in solution.ends.items()}
        values |= {name: float(each.sum()) for name, each in solution.totals.items()}
        warnings = [*solution.warnings]
        warnings += [f"{name} has no value: no such job arrives." for name in values if values[name] is None]
        kind: Kind = "exact" if params.using == "exact" else "limit"
        if ignored := _not_default(params, solver.ignores):
            warnings.append(f"This answer ignores {_given(params, ignored)}. {_SIMULATE}")
        if ignored or solution.is_approximate:
            kind = "approximation"
        return self.result(params, kind, values, by_step, by_row, solution.diagnostics, warnings, solution)

    def _cost(self, params: UsingParams) -> float:
        """A question that will be refused costs nothing."""
        if params.using == "simulate":
            return MOST_SECONDS
        steps = each_step(params, self.queue)
        try:
            return 0.004 + 2e-4 * len(steps) + self._seconds(params, steps)
        except WaitfrontError:
            return 0.0

    def _seconds(self, params: UsingParams, steps: list[Any]) -> float:
        """Estimate the solver's time, and refuse inputs that are unsupported, unstable or too large."""
        solver, total = getattr(self, params.using), 0.0
        self._require_supported(params)
        if params.start == "steady":
            with starting_steady():
                self.require_stable(params, steps[0])
        for index, cost in enumerate(solver.costs(params, steps, rows_of(params.profile))):
            total += cost.seconds
            with refuse_if_too_large(index):
                if cost.states > MOST_STATES:
                    raise TooMany
                if total > MOST_SECONDS:
                    raise TooStiff
        return total

    def _require_supported(self, params: UsingParams) -> None:
        taken = {*self.supports, *params.varying, *UsingParams.model_fields, *RunParams.model_fields}
        if lacking := _not_default(params, [name for name in self.params.model_fields if name not in taken]):
            raise unsupported(params, _given(params, lacking), lacking)


def _not_default(params: Params, names: Iterable[str]) -> list[str]:
    """The inputs that differ from their defaults. An exponential distribution counts as the default."""
    known = specs(type(params))
    return [name for name in names if getattr(params, name) not in (known[name].default, "exponential")]


def _given(params: Params, names: Iterable[str]) -> str:
    return " and ".join(input_setting(name, getattr(params, name)) for name in names)


def _ratio(name: str, total: Floats, count: Floats) -> Floats:
    is_share = name.endswith("probability") or name == "service_level"
    return np.clip(total / np.where(count > 0, count, np.nan), 0, 1 if is_share else np.inf)
