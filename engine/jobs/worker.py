"""The threads that run batches and show life. Threads suffice, since the event loops release the GIL."""

import logging
import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from . import claims, upkeep
from .outage import Unreachable
from .queue import JobQueue

_PRUNE_SECONDS = 60
_SHORTEST_NAP, _LONGEST_NAP = 0.002, 0.1
_log = logging.getLogger(__name__)


@contextmanager
def working(queue: JobQueue, threads: int) -> Iterator[None]:
    """Run batches in the background. On leaving, unfinished ones are handed back to the other workers."""
    store, runner = queue.store, queue.runner
    name, stop, is_cut_off = secrets.token_hex(8), threading.Event(), threading.Event()

    def beat() -> None:
        store.workers.put(name, store.now())
        runner.claims.refresh()
        runner.offer_turns()
        if is_cut_off.is_set():
            is_cut_off.clear()
            _log.warning("The job store is back.")

    def repeat(chore: Callable[[], object], shortest: float, longest: float) -> None:
        """Do a chore until told to stop, napping ever longer while it finds nothing to do."""
        nap = shortest
        while not stop.is_set():
            try:
                if chore():
                    nap = shortest
                    continue
            except Unreachable as outage:
                if not is_cut_off.is_set():
                    is_cut_off.set()
                    _log.warning("%s This worker keeps trying.", outage.message)
                stop.wait(claims.BEAT_SECONDS)
            except Exception:
                _log.exception("The worker met a fault, and goes on")
                stop.wait(claims.BEAT_SECONDS)
            stop.wait(nap)
            nap = min(2 * nap, longest)

    chores = [
        (beat, claims.BEAT_SECONDS, claims.BEAT_SECONDS),
        (lambda: upkeep.prune(store), _PRUNE_SECONDS, _PRUNE_SECONDS),
        *[(runner.step, _SHORTEST_NAP, _LONGEST_NAP)] * threads,
    ]
    crew = [threading.Thread(target=repeat, args=chore, daemon=True) for chore in chores]
    for thread in crew:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        crew[0].join(claims.BEAT_SECONDS)
        with suppress(Unreachable):
            runner.claims.hand_back()
            store.workers.delete(name)
