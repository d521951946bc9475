"""Two policies on the same arrivals, so that the noise they share drops out of their difference."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, cast

from .. import catalog
from ..core import Estimate, Invalid, Result, RunParams
from ..sampling.intervals import SHOWN, spread, student
from ..sampling.replicate import Replications, Simulator, Totals

_FEWEST_DIFFERING = 16  # replications; with fewer, their spread says little of the difference


@dataclass(frozen=True)
class Comparison:
    """Two simulations, and per metric `second` minus `first` with its 95% interval."""

    first: Result
    second: Result
    difference: dict[str, Estimate | None]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def compare(model: str, first: Mapping[str, Any], second: Mapping[str, Any], /, **shared: Any) -> Comparison:
    """Simulate two settings side by side, as in `compare("lps", {"limit": 2}, {"limit": 8}, load=0.7)`.

    `first` and `second` hold the inputs that differ. They see the same jobs at the same times unless they
    differ in the traffic itself. With a `precision`, the run goes on until both have reached it.
    """
    simulator = cast(Simulator, catalog.find(model, "simulate").answer)
    sides = [_params(model, shared, own) for own in (first, second)]
    relaxation = max(map(simulator.relaxation, sides))
    runs: list[tuple[Replications, list[Totals]]] = [
        (Replications(simulator, side, relaxation), []) for side in sides
    ]
    while not all(run.is_final(done) for run, done in runs):
        for run, done in runs:
            done.append(run.run_batch(len(done)))
    one, other = (cast(Result, run.result(done)) for run, done in runs)
    return Comparison(
        one, other, {name: _difference(runs, name) for name in one.metrics if name in other.metrics}
    )


def _params(model: str, shared: Mapping[str, Any], own: Mapping[str, Any]) -> RunParams:
    if not isinstance(own, Mapping):
        raise Invalid('Give each policy as a dict of the inputs that differ, such as {"threshold": 3}.')
    if apart := [name for name in RunParams.model_fields if name in own]:
        raise Invalid(f"Both policies share one run, so give {' and '.join(apart)} once, for both.", apart)
    return cast(RunParams, catalog.validate(model, "simulate", {**shared, **own}))


def _difference(runs: Sequence[tuple[Replications, list[Totals]]], name: str) -> Estimate | None:
    first, second = (run.measure(done, name) for run, done in runs)
    if first is None or second is None:
        return None
    value = second.value - first.value
    pairs = list(zip(*(done for _, done in runs), strict=True))
    if sum(one[name][0] != other[name][0] for one, other in pairs) >= _FEWEST_DIFFERING:
        reach = student(len(pairs), SHOWN) * spread(second.errors - first.errors)
        return Estimate(value, value - reach, value + reach)
    # The policies seldom parted, if ever. Their own intervals bound what that may hide.
    (low, high), (other_low, other_high) = first.bounds(SHOWN), second.bounds(SHOWN)
    below = math.hypot(second.value - other_low, high - first.value)
    return Estimate(value, value - below, value + math.hypot(other_high - second.value, first.value - low))
