"""A question as batches of work: a simulation's replications, or any other method in one piece."""

from collections.abc import Sequence
from typing import Any, cast

from .. import catalog
from ..params import Params, RunParams
from ..results import Result, result_from_dict
from ..sampling.replicate import Replications, Simulator


class OnePiece:
    """A method that is not a simulation, in the shape of a `Replications`."""

    batches = 1

    def __init__(self, model: str, method: str, params: Params) -> None:
        self._question = model, method, params

    def run_batch(self, number: int) -> dict[str, Any]:
        return catalog.answer(*self._question).to_dict()

    def arrivals_in(self, batches: int) -> int:
        return 0

    def is_final(self, done: Sequence[Any]) -> bool:
        return bool(done)

    def progress(self, done: Sequence[Any]) -> float:
        return len(done)

    def result(self, done: Sequence[Any]) -> Result | None:
        return result_from_dict(done[0]) if done else None


def warm_up_simulators() -> None:
    """Compile every event loop, or load it from the cache, so that the first check starts at once."""
    for model in catalog.MODELS:
        catalog.solve(model, "simulate", jobs=1000)


def plan_for(question: dict[str, Any]) -> Replications | OnePiece:
    model, method = question["model"], question["method"]
    params = catalog.validate(model, method, question["inputs"])
    way = catalog.find(model, method).answer
    return (
        Replications(way, cast(RunParams, params))
        if isinstance(way, Simulator)
        else OnePiece(model, method, params)
    )
