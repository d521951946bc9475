"""Every model and method, and the bounded cache in front of them."""

import pickle
import reprlib
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, cast

from . import trail
from .errors import NotFound
from .model import Method
from .models.cell.methods import METHODS as CELL
from .models.erlang.methods import METHODS as ERLANG
from .models.lps.methods import METHODS as LPS
from .models.shared_server.methods import METHODS as SHARED_SERVER
from .params import Params, RunParams
from .results import Result
from .sampling.replicate import Plan, Simulator

MODELS: dict[str, dict[str, Method]] = {
    "shared_server": SHARED_SERVER,
    "lps": LPS,
    "erlang": ERLANG,
    "cell": CELL,
}


def solve(model: str, method: str, /, **inputs: Any) -> Result:
    """Answer a question, as in `solve("shared_server", "exact", threshold=3)`.

    Omitted inputs take their defaults. A refusal is a subclass of `WaitfrontError`.
    """
    return answer(model, method, validate(model, method, inputs))


def answer(model: str, method: str, params: Params) -> Result:
    """Answer from a parameter object; inputs that the method does not take are left aside."""
    # The cache holds pickles, so that a caller who edits a result cannot spoil it.
    result: Result = pickle.loads(_cached(model, method, params.to(find(model, method).params)))
    trail.note(model, method, params)
    return result


def validate(model: str, method: str, inputs: Mapping[str, Any]) -> Params:
    return find(model, method).params.model_validate(inputs)


def find(model: object, method: object) -> Method:
    if not isinstance(model, str) or model not in MODELS:
        raise NotFound(
            f"There is no model {reprlib.repr(model)}; choose from {', '.join(MODELS)}.", ["model"]
        )
    if not isinstance(method, str) or method not in MODELS[model]:
        raise NotFound(
            f"{model} has no method {reprlib.repr(method)}; choose from {', '.join(MODELS[model])}.",
            ["method"],
        )
    return MODELS[model][method]


@lru_cache(maxsize=2048)
def _cached(model: str, method: str, params: Params) -> bytes:
    way = find(model, method).answer
    result = Plan(way, cast(RunParams, params)).run() if isinstance(way, Simulator) else way(params)
    return pickle.dumps(result)
