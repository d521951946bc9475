"""Huey's consumer, and a heartbeat beside it. Threads suffice, since the event loops release the GIL."""

import logging
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from huey.consumer import Consumer

from ..core import Unreachable
from . import claims
from .places import Places
from .queue import JobQueue
from .runner import log_errors

_MOST_CHILDREN = 4  # each may take gigabytes
_log = logging.getLogger(__name__)


class _Consumer(Consumer):  # type: ignore[misc]
    def _set_signal_handlers(self) -> None:
        """The command keeps them: Huey's would have Ctrl-C wait for every batch, and SIGHUP restart."""


@contextmanager
def working(queue: JobQueue, threads: int) -> Iterator[None]:
    """Run batches in the background. On leaving, unfinished ones are handed back to the other workers."""
    store, runner, name = queue.store, queue.runner, secrets.token_hex(8)
    runner.places = Places(min(max(threads, 2), _MOST_CHILDREN))
    # During an outage it would log a traceback at every poll.
    logging.getLogger("huey.consumer").setLevel(logging.CRITICAL)
    consumer = _Consumer(
        store.huey, threads, initial_delay=0.002, backoff=2, max_delay=0.1, scheduler_interval=10
    )
    is_store_down = False

    def beat() -> None:
        nonlocal is_store_down
        try:
            store.workers.put(name, store.now())
            runner.claims.refresh()
            runner.offer_turns()
        except Unreachable as outage:
            if not is_store_down:
                _log.warning("%s This worker keeps trying.", outage.message)
            is_store_down = True
        else:
            if is_store_down:
                _log.warning("The job store is back.")
            is_store_down = False

    def keep_beating() -> None:
        """Send heartbeats. A periodic task would run once a minute at most, and wait for a thread."""
        while not consumer.stop_flag.is_set():
            log_errors(beat)
            consumer.stop_flag.wait(claims.BEAT_SECONDS)

    heart = threading.Thread(target=keep_beating, daemon=True)
    heart.start()
    consumer.start()
    try:
        yield
    finally:
        consumer.stop()
        heart.join(claims.BEAT_SECONDS)
        with suppress(Unreachable):
            runner.claims.release_all()
            store.workers.delete(name)
