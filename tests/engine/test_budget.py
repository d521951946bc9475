"""Which questions a page answers at once, and which it hands to a job. It goes by estimates, not by time."""

from functools import partial

import pytest

import waitfront
from waitfront import catalog
from waitfront.core import budget

SLOW_SEARCH = {"eager_places": 200, "max_mean_sojourn": 10, "max_blocking": 0.1}
LARGE_CELL = {"setup_rate": 7000, "handover_rate": 3000}


@pytest.fixture(autouse=True)
def nothing_cached():
    catalog.CACHE.clear()
    budget.KNOWN_SLOW.clear()


def at_once(model, method, inputs):
    return budget.if_quick(budget.QUICK_SECONDS, partial(waitfront.solve, model, method, **inputs))


@pytest.mark.parametrize(
    ("model", "method", "inputs"),
    [
        *(("shared_server", method, {}) for method in ("formula", "exact", "alternatives", "region", "auto")),
        ("shared_server", "design", {"max_mean_sojourn": 0.5}),
        ("shared_server", "capacity", {"max_mean_sojourn": 0.5, "percentiles": False}),
        *(("lps", method, {"limit": 10, "service_scv": 4}) for method in ("exact", "design", "distribution")),
        ("lps", "over_limits", {"service_scv": 8, "arrival_scv": 4}),
        ("erlang", "exact", {"queue_limit": 10**6}),
        ("erlang", "capacity", {"max_abandon": 1e-4, "queue_limit": 10}),
        ("cell", "by_servers", {}),
        ("cell", "design", {"max_setup_drop": 0.02}),
    ],
    ids=str,
)
def test_a_usual_question_is_quick_enough_for_a_page(model, method, inputs):
    assert at_once(model, method, inputs)


@pytest.mark.parametrize(
    ("model", "method", "inputs"),
    [
        ("shared_server", "exact", {"eager_places": 63, "threshold": 32}),
        ("shared_server", "formula", {"threshold": 500}),
        ("shared_server", "design", SLOW_SEARCH),
        ("shared_server", "capacity", SLOW_SEARCH),
        ("shared_server", "design", {"max_sojourn_p99": 1.5, "max_blocking": 0.05}),
        *(
            ("lps", method, {"limit": 300, "service_scv": 4})
            for method in ("exact", "design", "distribution")
        ),
        ("lps", "design", {"max_response_p99": 50}),
        ("erlang", "capacity", {"max_abandon": 1e-4, "queue_limit": 10**5}),
        ("cell", "design", LARGE_CELL | {"max_setup_drop": 0.02}),
        *((model, "simulate", {"jobs": 1000}) for model in catalog.MODELS),
    ],
    ids=str,
)
def test_a_slow_question_is_stopped(model, method, inputs):
    assert at_once(model, method, inputs) is None


def test_a_question_that_is_too_large_is_refused_at_once():
    with pytest.raises(waitfront.TooLarge):
        at_once("lps", "exact", {"limit": 301, "service_scv": 4})


def test_solves_add_up_and_the_tightest_allowance_stops_them():
    def solves(count):
        return [budget.spend(0.1) for _ in range(count)]

    assert budget.if_quick(0.25, partial(solves, 2))
    assert budget.if_quick(0.25, partial(solves, 3)) is None
    assert budget.if_quick(1, lambda: [budget.if_quick(0.25, partial(solves, 3))]) == [None]
    assert budget.if_quick(0.25, lambda: [budget.if_quick(1, partial(solves, 3))]) is None


def test_a_question_that_proved_slow_is_not_tried_again():
    tries, question = [], ("erlang", "exact", waitfront.erlang.Params())

    def compute():
        tries.append(1)
        budget.spend(1)

    with budget.budget(0.25, lambda *question: "elsewhere"):
        assert [budget.within_budget(question, compute) for _ in range(3)] == ["elsewhere"] * 3
    assert tries == [1]
