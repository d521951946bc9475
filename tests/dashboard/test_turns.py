"""A web process draws one panel at a time, but never waits long for one."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.processes import wait_for
from waitfront.dashboard import turns

DRAW = "/_draw/now"


@pytest.fixture
def held():
    """An application whose first request lasts until it is released, and the paths that it has begun."""
    begun, release = [], threading.Event()

    def application(environ, start_response):
        begun.append(environ["PATH_INFO"])
        return [b""] if len(begun) > 1 or release.wait(60) else []

    in_turns = turns.OneDrawAtATime(application)
    with ThreadPoolExecutor() as pool:
        pool.submit(in_turns, {"PATH_INFO": DRAW}, None)
        wait_for(lambda: begun)
        yield (lambda path: pool.submit(in_turns, {"PATH_INFO": path}, None)), begun, release
        release.set()


def test_a_draw_waits_its_turn_and_another_request_does_not(held, monkeypatch):
    monkeypatch.setattr(turns, "QUICK_SECONDS", 600)
    ask, begun, release = held
    second = ask(DRAW)
    ask("/healthz").result(60)
    assert begun == [DRAW, "/healthz"]
    release.set()
    assert second.result(60) == [b""]


def test_a_draw_that_overruns_is_not_waited_for(held):
    ask, begun, _ = held
    ask(DRAW).result(50)
    assert begun == [DRAW, DRAW]
