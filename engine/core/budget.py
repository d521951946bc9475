"""Limit the CPU time that a process spends on one answer, and hand slower questions to a callback."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, replace

from .params import Params
from .results import Result

QUICK_SECONDS = 0.25  # what a web process may spend on one answer
# An answer made of many small ones may take this many times the budget, since first imports are slow too.
_OVERRUN = 4

Elsewhere = Callable[[str, str, Params], Result]  # of the model, the method and its inputs


@dataclass(frozen=True)
class _Budget:
    seconds: float
    elsewhere: Elsewhere
    began: float | None = None  # the thread's CPU time, once an answer is under way


class _Overspent(Exception):
    """Not a refusal, so that no method takes it for the answer to a part of its work."""


_BUDGET: ContextVar[_Budget | None] = ContextVar("budget", default=None)


def budget(seconds: float, elsewhere: Elsewhere) -> AbstractContextManager[None]:
    """Within this block, the catalog hands any question that costs more to `elsewhere`."""
    return _using(_Budget(seconds, elsewhere))


def within_budget(
    question: tuple[str, str, Params], cost: Callable[[], float], compute: Callable[[], Result]
) -> Result:
    """Compute the answer here. If any part of it costs too much, `elsewhere` gets the whole question."""
    if (allowed := _BUDGET.get()) is None:
        return compute()
    if allowed.began is not None:
        if cost() > allowed.seconds or time.thread_time() - allowed.began > _OVERRUN * allowed.seconds:
            raise _Overspent
        return compute()
    with suppress(_Overspent), _using(replace(allowed, began=time.thread_time())):
        return within_budget(question, cost, compute)
    with _using(None):
        return allowed.elsewhere(*question)


@contextmanager
def _using(allowed: _Budget | None) -> Iterator[None]:
    token = _BUDGET.set(allowed)
    try:
        yield
    finally:
        _BUDGET.reset(token)
