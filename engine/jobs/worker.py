"""The process that runs batches."""

import os
import threading
import time

from .queue import HEARTBEAT_SECONDS, JobQueue


def work(queue: JobQueue, threads: int) -> None:
    """Run batches until interrupted. Threads suffice, since the event loops release the GIL."""
    if hasattr(os, "nice"):
        os.nice(15)  # a check must never slow the sliders
    threading.Thread(target=_keep_beating, args=(queue,), daemon=True).start()
    queue.store.huey.create_consumer(workers=threads, periodic=False, initial_delay=0.02, max_delay=0.2).run()


def _keep_beating(queue: JobQueue) -> None:
    while True:
        queue.beat()
        time.sleep(HEARTBEAT_SECONDS)
