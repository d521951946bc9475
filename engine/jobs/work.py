"""Splits a question into batches for the worker: a simulation's replications, or else one batch."""

from collections.abc import Callable, Sequence
from typing import Any, NoReturn, cast

from .. import catalog
from ..core import RunParams
from ..core.budget import budget
from ..sampling.replicate import Replications, Simulator
from .child import Abandoned, Report
from .solving import CHILD_SECONDS, solve_cancellably


class SingleBatch:
    """Work that is not a simulation, as one batch with the interface of `Replications`."""

    batches = 1

    def __init__(self, compute: Callable[[], dict[str, Any]], needs_child: bool) -> None:
        self._compute, self.needs_child = compute, needs_child

    def run_batch(self, number: int) -> dict[str, Any]:
        return self._compute()

    def arrivals_in(self, batches: int) -> int:
        return 0

    def is_final(self, done: Sequence[Any]) -> bool:
        return bool(done)

    def progress(self, done: Sequence[Any]) -> float:
        return len(done)

    def result(self, done: Sequence[Any]) -> dict[str, Any] | None:
        return done[0] if done else None


Batches = Replications | SingleBatch


def warm_up_simulators() -> None:
    """Compile every event loop, or load it from the cache, so that the first check starts at once."""
    for model in catalog.MODELS:
        catalog.solve(model, "simulate", jobs=1000)


def batches_of(question: dict[str, Any], watch: Report = lambda share: None) -> Batches:
    """Split a stored question into batches. One that proves slow is abandoned, to be rerun in a child."""
    model, method = question["model"], question["method"]
    params = catalog.validate(model, method, _upgraded(question["inputs"]))
    answerer = catalog.find(model, method).answerer(params)
    if isinstance(answerer, Simulator):
        return answerer.replications(cast(RunParams, params))

    def defer_to_child(*question: Any) -> NoReturn:
        batch.needs_child = True
        raise Abandoned

    def compute() -> dict[str, Any]:
        if batch.needs_child:
            return solve_cancellably(model, method, params, watch).to_dict()
        with budget(CHILD_SECONDS, defer_to_child):
            return catalog.answer(model, method, params).to_dict()

    batch = SingleBatch(compute, needs_child=False)
    return batch


def _upgraded(stored: dict[str, Any]) -> dict[str, Any]:
    """Convert inputs stored by release 0.1, whose `search_on` in an `lps` design is now `limit=None`."""
    inputs = dict(stored)
    return inputs | {"limit": None} if inputs.pop("search_on", False) else inputs
