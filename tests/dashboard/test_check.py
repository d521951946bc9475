import pytest

from support.jobs import drain
from support.panels import words
from waitfront.dashboard.frame.page import Setting
from waitfront.dashboard.site import PAGES
from waitfront.jobs import queue as queue_module

BY_MODEL = {page.model: page for page in PAGES}


def check(queue, model, kept=None, action=None, **inputs):
    page = BY_MODEL[model]
    panel = next(panel for panel in page.panels if panel.name == "check")
    return panel.draw(Setting(page.inputs(**inputs), queue, kept or {}, action))


def finished(queue, model, **inputs):
    kept = check(queue, model, action="run", **inputs).kept
    drain(queue)
    return check(queue, model, kept, **inputs)


@pytest.mark.slow
@pytest.mark.parametrize("model", BY_MODEL)
def test_the_interval_is_drawn_closing_in_on_the_exact_value(queue, model):
    view = finished(queue, model, jobs=4_000_000)
    assert "agrees with the exact chain" in words(view)
    assert "It stopped at its budget, after 4,000,000 arrivals" in words(view)
    assert len(view.charts) == 2
    for chart in view.charts:
        band, _, exact = (trace["y"] for trace in chart.figure["data"])
        middle = len(band) // 2
        high, low = band[middle - 1], band[middle]
        assert high - low < band[0] - band[-1]
        assert abs(exact[0] - (high + low) / 2) < high - low


def test_a_short_run_offers_a_longer_one(queue):
    said = words(finished(queue, "lps", jobs=1000))
    assert "too short to tell" in said
    assert "Allow " in said


def test_a_chain_too_slow_for_the_page_is_solved_as_a_job_for_the_verdict(queue):
    large = {"setup_patience": 20, "handover_patience": 10, "servers": 100, "jobs": 4_000_000}
    assert "solves it in the background" in words(check(queue, "cell", **large))
    assert "agrees with the exact chain" in words(finished(queue, "cell", **large))


def test_with_no_worker_the_page_says_so(queue):
    assert "No job worker is running" in words(check(queue, "shared_server", action="run"))


def test_a_full_queue_is_said_politely_and_the_run_under_way_goes_on(queue, monkeypatch):
    monkeypatch.setattr(queue_module, "MOST_WORKS", 1)
    kept = check(queue, "shared_server", action="run").kept
    view = check(queue, "shared_server", kept, "run", seed=1)
    assert "Sorry, the queue is full" in words(view)
    assert (view.kept, view.poll) == (kept, True)


def test_asking_again_for_the_run_under_way_leaves_it_be(queue):
    kept = check(queue, "shared_server", action="run").kept
    again = check(queue, "shared_server", kept, "run")
    assert (again.kept, again.poll) == (kept, True)
