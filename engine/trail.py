"""Which questions some piece of code asked, so that a view can show how to ask them again."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from .params import Params


class Question(NamedTuple):
    model: str
    method: str
    params: Params


_TRAIL: ContextVar[list[Question] | None] = ContextVar("trail", default=None)


@contextmanager
def recording() -> Iterator[list[Question]]:
    """Collect the questions noted within. An inner recording hides its own from an outer one."""
    asked: list[Question] = []
    token = _TRAIL.set(asked)
    try:
        yield asked
    finally:
        _TRAIL.reset(token)


def note(model: str, method: str, params: Params) -> None:
    if (asked := _TRAIL.get()) is not None:
        asked.append(Question(model, method, params))
