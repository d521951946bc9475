"""A request that waits for its answer does heavy work in the few slots for it, while the asker is there."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from flask import request

from waitfront.budget import QUICK_SECONDS, budget
from waitfront.jobs.slots import SLOTS


@contextmanager
def in_slots() -> Iterator[None]:
    with budget(QUICK_SECONDS, partial(SLOTS.answer, partial(_has_hung_up, request.environ))):
        yield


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
