"""Limit the CPU time that a process spends on one answer, and hand slower questions to a callback.

Only the primitive solves, such as one Markov chain or one simulation, estimate their time. Each calls `spend`
before it starts. A search or a curve needs no estimate of its own, since its solves add up.
"""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from .params import Params
from .results import Result
from .words import using

QUICK_SECONDS = 0.25  # what a web process may spend on one answer
# The measured time may be this many times the budget, since estimates leave out such things as first imports.
_OVERRUN = 4
_MOST_REMEMBERED = 1000

Answer = TypeVar("Answer")
Elsewhere = Callable[[str, str, Params], Result]  # of the model, the method and its inputs


@dataclass
class _Allowance:
    seconds_left: float  # by the estimates
    deadline: float  # in the thread's measured CPU time


class _Overspent(BaseException):
    """Stops work that is over budget. It is not an `Exception`, so no handler of errors catches it."""


_BUDGET: ContextVar[tuple[float, Elsewhere] | None] = ContextVar("budget", default=None)
_ALLOWANCES: ContextVar[tuple[_Allowance, ...]] = ContextVar("allowances", default=())
# A page asks again and again while it waits for a job, and must not spend its budget each time.
KNOWN_SLOW: set[tuple[float, str, str, Params]] = set()


def budget(seconds: float, elsewhere: Elsewhere) -> AbstractContextManager[None]:
    """Within this block, the catalog hands any question that costs more to `elsewhere`."""
    return using(_BUDGET, (seconds, elsewhere))


def spend(seconds: float) -> None:
    """Announce a solve's estimated time on one core. It stops an answer that cannot afford it."""
    for allowance in sorted(_ALLOWANCES.get(), key=lambda each: each.seconds_left):
        allowance.seconds_left -= seconds
        if allowance.seconds_left < 0 or time.thread_time() > allowance.deadline:
            raise _Overspent(allowance)


def if_quick(seconds: float, compute: Callable[[], Answer], overrun: float = math.inf) -> Answer | None:
    """The answer, or None if its solves are estimated to take longer than this in all."""
    own = _Allowance(seconds, time.thread_time() + overrun * seconds)
    try:
        with using(_ALLOWANCES, (*_ALLOWANCES.get(), own)):
            return compute()
    except _Overspent as stop:
        if stop.args[0] is not own:
            raise
    return None


def within_budget(question: tuple[str, str, Params], compute: Callable[[], Result]) -> Result:
    """Compute the answer here. If its parts cost too much, `elsewhere` gets the whole question."""
    if (allowed := _BUDGET.get()) is None or _ALLOWANCES.get():
        return compute()
    seconds, elsewhere = allowed
    if (seconds, *question) not in KNOWN_SLOW and (found := if_quick(seconds, compute, _OVERRUN)):
        return found
    if len(KNOWN_SLOW) > _MOST_REMEMBERED:
        KNOWN_SLOW.clear()
    KNOWN_SLOW.add((seconds, *question))
    with using(_BUDGET, None):
        return elsewhere(*question)
