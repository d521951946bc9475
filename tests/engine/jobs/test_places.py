"""Short work does not wait for long work to end."""

import io
import threading
from types import SimpleNamespace

import pytest

from support.processes import wait_for
from waitfront.jobs import files, filework, places
from waitfront.jobs.places import SHORT_SECONDS, Places
from waitfront.jobs.uploads import Uploads
from waitfront.jobs.worker import working


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(places, "time", clock)
    return clock


def test_only_the_newest_long_work_gives_way_and_only_to_work_that_may_be_short(clock):
    two = Places(2)
    assert two.take("oldest") and two.take("newest") and not two.take("short")
    clock.now += SHORT_SECONDS
    assert two.take("short")
    assert (two.is_displaced("oldest"), two.is_displaced("newest")) == (False, True)
    clock.now += SHORT_SECONDS
    assert not two.take("newest")
    two.release("short")
    assert two.take("newest") and not two.is_displaced("newest")
    assert two.take("next step of the short") and two.is_displaced("newest")


def test_an_upload_and_a_question_pass_long_works_that_all_end_later(queue, tmp_path, clock, monkeypatch):
    def child(module, order, watch, seconds):
        begun.append(name := order[0]["files"][0][1])
        while name != "short" and not may_end.wait(0.02):
            watch(0.5)
        return {"error": {"code": "invalid", "message": f"{name} has ended"}}

    def ask(name):
        return files.read(queue, uploads, [ids[name]], "log", {})[0]

    begun, may_end, uploads = [], threading.Event(), Uploads(tmp_path / "uploads")
    ids = {name: uploads.save(name, io.BytesIO(b"1")) for name in ("first", "second", "short")}
    monkeypatch.setattr("waitfront.jobs.queue.FILE_LEASE_SECONDS", 600)
    monkeypatch.setattr(files, "_SMALL_BYTES", 0)
    monkeypatch.setattr(filework, "in_child", child)
    monkeypatch.setattr(queue, "has_worker", lambda: True)
    with working(queue, 1):
        wait_for(lambda: ask("first").progress)
        wait_for(lambda: ask("second").progress)
        question = queue.submit("erlang", "exact", {})
        wait_for(lambda: queue.status(question).state == "done")
        clock.now += SHORT_SECONDS
        wait_for(lambda: ask("short").error)
        wait_for(lambda: begun.count("second") == 2)
        may_end.set()
        wait_for(lambda: ask("first").error and ask("second").error)
    assert begun == ["first", "second", "short", "second"]
