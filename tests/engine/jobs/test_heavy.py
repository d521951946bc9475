"""No question freezes the site: heavy ones go to jobs, are shared, and stop when unwanted."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import waitfront
from support.jobs import drain
from support.panels import words
from support.processes import children_running, wait_for
from waitfront import catalog, erlang
from waitfront.core.budget import KNOWN_SLOW, budget
from waitfront.dashboard.frame.deferred import draw_with_background_jobs
from waitfront.dashboard.frame.heavy import wait_for_result
from waitfront.dashboard.frame.page import Setting, View
from waitfront.jobs.child import Abandoned
from waitfront.jobs.places import Places
from waitfront.jobs.queue import JobQueue
from waitfront.jobs.solving import solve_cancellably
from waitfront.jobs.worker import working


@pytest.fixture
def costing(monkeypatch):
    """Make `erlang.exact` seem to take this many seconds, with nothing cached."""

    def set_cost(seconds):
        methods = catalog.MODELS["erlang"].methods
        monkeypatch.setitem(methods, "exact", replace(methods["exact"], cost=lambda params: seconds))
        catalog.CACHE.clear()
        KNOWN_SLOW.clear()

    yield set_cost
    KNOWN_SLOW.clear()
    catalog.CACHE.clear()


def children():
    return children_running("waitfront.jobs.solving")


def test_a_question_with_a_dear_part_goes_elsewhere_whole(costing):
    costing(5)
    sent = []
    with budget(1, lambda *question: sent.append(question[1]) or catalog.answer(*question)):
        erlang.formula()
        swung = waitfront.solve("erlang", "sensitivity")
    assert sent == ["sensitivity"]
    assert "busy" not in swung.tables["swings"]["refusal"]


@pytest.mark.slow
def test_a_child_gives_the_same_answer_and_the_same_refusal(costing):
    expected = erlang.exact(servers=60)
    costing(5)
    assert solve_cancellably("erlang", "exact", erlang.Params(servers=60), lambda share: None) == expected
    with pytest.raises(waitfront.Unstable):
        solve_cancellably("erlang", "exact", erlang.Params(servers=1), lambda share: None)


def test_a_child_that_nobody_wants_is_killed(costing):
    def watch(_share):
        assert children()
        raise Abandoned

    costing(5)
    with pytest.raises(Abandoned):
        solve_cancellably("erlang", "exact", erlang.Params(), watch)
    assert not children()


@pytest.mark.slow
def test_a_job_that_proves_slow_waits_for_a_place_and_ends_in_a_child(queue, costing, monkeypatch):
    expected, taken = erlang.exact(servers=60), []
    costing(5)
    monkeypatch.setattr(Places, "take", lambda self, work: taken.append(work) or True)
    job = queue.submit("erlang", "exact", {"servers": 60})
    with working(queue, 1):
        wait_for(lambda: queue.status(job).state == "done")
    assert taken and queue.status(job).result == expected


def test_equal_requests_share_one_work_and_too_many_are_busy(client, queue, costing, monkeypatch):
    def ask(servers):
        return client.application.test_client().post("/api/v1/erlang/exact", json={"servers": servers})

    costing(0.5)
    monkeypatch.setattr(JobQueue, "has_worker", lambda self: True)
    with ThreadPoolExecutor(4) as pool:
        waiting = [pool.submit(ask, servers) for servers in (60, 60, 60, 61)]
        wait_for(lambda: queue.store.waiting.count() == 4)
        refused, cheap, works = ask(62), client.post("/api/v1/erlang/formula"), queue.store.works.count()
        drain(queue)
    assert (refused.status_code, refused.json["error"]["code"], cheap.status_code) == (429, "busy", 200)
    assert [each.result().json["inputs"]["servers"] for each in waiting] == [60, 60, 60, 61]
    assert works == 2


def test_a_request_that_is_given_up_leaves_no_job_waiting(queue, monkeypatch):
    monkeypatch.setattr(queue, "has_worker", lambda: True)
    with pytest.raises(waitfront.Busy, match="given up"):
        wait_for_result(queue, lambda: True, "erlang", "exact", erlang.Params())
    assert queue.store.works.count() == 1 and not queue.store.wanted()


def test_a_request_is_answered_even_if_the_queue_is_full(queue, monkeypatch):
    monkeypatch.setattr("waitfront.jobs.queue.MOST_WORKS", 0)
    assert wait_for_result(queue, lambda: False, "erlang", "exact", erlang.Params()) == erlang.exact()


def drawn(queue, kept, action=None, servers=60):
    def draw():
        exact = catalog.attempt("erlang", "exact", erlang.Params(servers=servers))
        return View(f"Formula {erlang.formula().kind}.", notes=getattr(exact, "kind", None) or exact.message)

    view = draw_with_background_jobs("panel", Setting(None, queue, kept, action), draw)
    kept.update(view.kept)
    return view


def test_a_panel_shows_the_cheap_numbers_until_its_job_is_done(queue, costing, monkeypatch):
    costing(0.5)
    monkeypatch.setattr(queue, "has_worker", lambda: True)
    kept = {}
    first = drawn(queue, kept)
    assert first.poll and "Formula" in words(first) and "Cancel" in words(first)
    assert "in the background" in words(first)
    with working(queue, 1):
        wait_for(lambda: not drawn(queue, kept).poll)
    assert words(drawn(queue, kept)).endswith(". exact")


def test_a_panels_job_ends_with_a_cancel_a_new_setting_or_silence(queue, costing, monkeypatch):
    costing(0.5)
    monkeypatch.setattr(queue, "has_worker", lambda: True)
    monkeypatch.setattr(queue.store, "now", lambda: now)
    kept, other_tab, now = {}, {}, 0.0
    drawn(queue, kept), drawn(queue, other_tab)
    (shared,) = queue.store.wanted()
    stopped = drawn(queue, kept, "stop-waiting")
    assert not stopped.poll and "Work it out" in words(drawn(queue, kept))
    assert queue.store.wanted() == {shared}
    drawn(queue, other_tab, servers=61)
    assert len(queue.store.wanted()) == 1 and shared not in queue.store.wanted()
    assert drawn(queue, kept, "resume-waiting").poll and shared in queue.store.wanted()
    now = 3.0
    assert queue.store.wanted() == set()
    drawn(queue, kept)  # a tab that is only slow gets a longer lease
    now = 6.0
    assert queue.store.wanted() == {shared}
