import re

import pytest

from support.jobs import drain
from support.panels import draw_as_served, words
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
    assert "agrees with the exact answer" in words(view)
    assert "It stopped at the most allowed, after 4,000,000 arrivals" in words(view)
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
    started = draw_as_served(BY_MODEL["cell"], "check", queue, action="run", **large)
    assert "being worked out in the background" in words(started)
    drain(queue)
    ended = draw_as_served(BY_MODEL["cell"], "check", queue, started.kept, **large)
    assert "agrees with the exact answer" in words(ended)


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
    (work,) = queue.store.wanted()
    assert check(queue, "shared_server", kept, "run").poll
    assert (queue.store.wanted(), queue.store.waiting.count()) == ({work}, 1)


@pytest.mark.slow
def test_in_a_retry_storm_each_figure_says_which_jobs_it_counts(queue):
    storm = {"arrival_rate": 7, "mean_service": 0.1, "limit": 4, "timeout": 4, "retries": 2}
    said = words(finished(queue, "lps", **storm, jobs=100_000))
    assert "Average time to finish only jobs that succeed" in said
    assert "Average wait all attempts, even those that time out" in said
    assert "Jobs present all attempts, even those that timed out" in said


@pytest.mark.parametrize(
    ("model", "inputs", "heading"),
    [
        ("erlang", {"when_busy": "gives_up"}, "Average wait all jobs, even those that are lost"),
        ("lps", {"queue_limit": 3}, "Average wait only attempts that are not rejected"),
        ("lps", {"queue_limit": 3}, "Average time to finish only jobs that succeed"),
        (
            "erlang",
            {"when_busy": "gives_up", "redial_probability": 0.5},
            "Jobs lost each redial counts again",
        ),
        ("cell", {"redial_probability": 0.5}, "New jobs dropped including redials of dropped handovers"),
    ],
)
def test_where_jobs_can_fail_a_figure_says_which_it_counts(queue, model, inputs, heading):
    assert heading in words(check(queue, model, **inputs))


@pytest.mark.parametrize(("model", "inputs"), [("lps", {}), ("erlang", {"when_busy": "waits"})])
def test_where_no_job_can_fail_the_labels_stand_alone(queue, model, inputs):
    assert re.search(r"Average wait \d", words(check(queue, model, **inputs)))
