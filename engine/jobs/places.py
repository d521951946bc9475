"""Which works may have a child process now. There are few places, since each child may take gigabytes."""

import math
import threading
import time

SHORT_SECONDS = 5.0  # a work that takes longer is a long one


class Places:
    """Short work does not wait for long work to end.

    When every place is held by a long work, the one that started last gives way to a work that may be short.
    It starts again once a place is free. The oldest never gives way, so every work ends in time.
    """

    def __init__(self, count: int = 2) -> None:
        self._count = count
        self._began: dict[str, float] = {}  # in the order of their starts
        self._displaced: set[str] = set()
        self._lock = threading.Lock()

    def take(self, work: str) -> bool:
        with self._lock:
            if work in self._began:
                return False
            is_long = work in self._displaced
            if len(self._began) >= self._count:
                newest, began = next(reversed(self._began.items()))
                if is_long or time.monotonic() - began < SHORT_SECONDS:
                    return False
                del self._began[newest]
                self._displaced.add(newest)
            self._began[work] = -math.inf if is_long else time.monotonic()  # it need not prove long again
            self._displaced.discard(work)
            return True

    def release(self, work: str) -> None:
        with self._lock:
            self._began.pop(work, None)

    def is_displaced(self, work: str) -> bool:
        return work in self._displaced

    def forget(self, work: str) -> None:
        self._displaced.discard(work)
