"""A route waits for its slow questions' jobs. Only a few may wait, so that threads stay free for the rest."""

import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from flask import request

from waitfront.core import Busy, Params, Result
from waitfront.core.budget import QUICK_SECONDS, budget
from waitfront.jobs.child import Abandoned
from waitfront.jobs.queue import JobQueue, new_job_id, question_for
from waitfront.jobs.solving import solve_cancellably

_POLL_SECONDS = 0.1
_may_wait = threading.Semaphore(4)  # of a web process's eight threads


@contextmanager
def waiting_for_jobs(queue: JobQueue) -> Iterator[None]:
    with budget(QUICK_SECONDS, partial(wait_for_result, queue, partial(_has_hung_up, request.environ))):
        yield


def wait_for_result(
    queue: JobQueue, has_hung_up: Callable[[], bool], model: str, method: str, params: Params
) -> Result:
    """Have a worker answer, and wait. If the queue is full or unreachable, a child process does the work."""

    def watch(_share: float) -> None:
        if has_hung_up():
            raise Abandoned

    if not _may_wait.acquire(blocking=False):
        raise Busy(
            "The server is busy with other heavy questions. Try again shortly, or POST this one "
            "to /api/v1/jobs, where it waits its turn."
        )
    job, question = new_job_id(), question_for(model, method, params)
    try:
        with suppress(Busy):
            while (status := queue.lease(job, question)).active:
                watch(status.progress)
                time.sleep(_POLL_SECONDS)
            return status.final_result()
        return solve_cancellably(model, method, params, watch, here=QUICK_SECONDS)
    except Abandoned:
        raise Busy("The request was given up. Send it again.") from None
    finally:
        queue.release(job)
        _may_wait.release()


def _has_hung_up(environ: dict[str, object]) -> bool:
    if callable(ask_waitress := environ.get("waitress.client_disconnected")):
        return bool(ask_waitress())
    with suppress(BlockingIOError, ValueError):  # nothing to read; or TLS, which cannot peek
        if isinstance(link := environ.get("gunicorn.socket"), socket.socket):
            try:
                return not link.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
            except ConnectionError:
                return True
    return False
