"""Each process draws one panel at a time.

NumPy gives up the interpreter's lock at nearly every step, so threads that draw at once hand it over hundreds
of times a panel, which doubles the work. A draw that overruns is not waited for.
"""

import time
from collections.abc import Iterable
from threading import Lock
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitfront.core import QUICK_SECONDS

_DRAWING, _AHEAD = "/_draw/now", "/_draw/ahead"


class OneDrawAtATime:
    """Wraps a WSGI application."""

    def __init__(self, application: WSGIApplication) -> None:
        self._application, self._lock, self._began = application, Lock(), 0.0

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO")
        if path == _AHEAD and self._lock.locked():  # only an idle process works ahead
            start_response("204 No Content", [])
            return []
        has_turn = path in (_DRAWING, _AHEAD) and self._wait()
        try:
            return self._application(environ, start_response)
        finally:
            if has_turn:
                self._lock.release()

    def _wait(self) -> bool:
        while not self._lock.acquire(timeout=max(self._left(), 0)):
            if self._left() <= 0:
                return False
        self._began = time.monotonic()
        return True

    def _left(self) -> float:
        return self._began + QUICK_SECONDS - time.monotonic()
