"""How a model offers a way of answering."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .params import Params
from .results import Result
from .sampling.replicate import Simulator


@dataclass(frozen=True)
class Method:
    """The inputs that a method takes, and the plain function or the simulator that answers."""

    params: type[Params]
    answer: Callable[[Any], Result] | Simulator
