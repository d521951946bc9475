"""Heavy questions that a request waits for. They have a few slots, so that threads stay free for the rest."""

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from dataclasses import dataclass, field

from ..budget import QUICK_SECONDS
from ..errors import Busy
from ..params import Params
from ..results import Result
from ..words import spoken
from .child import Abandoned
from .solving import solved

MOST_COMPUTATIONS = 2  # in each web process
MOST_WAITING = 4  # of its eight threads

IsGone = Callable[[], bool]  # whether the asker has hung up


@dataclass
class _Computation:
    answer: Future[Result] = field(default_factory=Future)
    askers: list[IsGone] = field(default_factory=list)


class Slots:
    """Equal questions share one computation, which stops once all who asked have hung up."""

    def __init__(self) -> None:
        self._running: dict[Hashable, _Computation] = {}
        self._lock = threading.Lock()

    def answer(self, is_gone: IsGone, model: str, method: str, params: Params) -> Result:
        key = model, method, params, spoken()
        with self._lock:
            waiting = sum(len(each.askers) for each in self._running.values())
            if waiting >= MOST_WAITING or len(self._running.keys() | {key}) > MOST_COMPUTATIONS:
                raise Busy(
                    "The server is busy with other heavy questions. Try again shortly, or POST this one "
                    "to /api/v1/jobs, where it waits its turn."
                )
            shared = self._running.setdefault(key, _Computation())
            shared.askers.append(is_gone)
            is_first = len(shared.askers) == 1

        def watch(_share: float) -> None:
            if all(each() for each in shared.askers):
                raise Abandoned

        if is_first:
            try:
                shared.answer.set_result(solved(model, method, params, watch, here=QUICK_SECONDS))
            except Abandoned:
                shared.answer.set_exception(Busy("The request was given up. Send it again."))
            except Exception as error:
                shared.answer.set_exception(error)
            finally:
                with self._lock:
                    del self._running[key]
        return shared.answer.result()


SLOTS = Slots()
