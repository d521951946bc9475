"""The verdict, and two policies on the same arrivals, for every model."""

import math
from dataclasses import replace

import pytest

import waitfront
from waitfront import Estimate, catalog
from waitfront.sampling.intervals import judge

POLICIES = {
    "shared_server": ({"threshold": 3}, {"threshold": 4}, {"eager_service_rate": 20}),
    "lps": ({"limit": 2}, {"limit": 3}, {"load": 0.6, "service_scv": 2}),
    "erlang": (
        {"mean_patience": None},
        {"mean_patience": 9},
        {"servers": 5, "arrival_rate": 3, "mean_service": 1},
    ),
    "cell": ({"handover_retry_rate": 4}, {"handover_retry_rate": 5}, {"servers": 90}),
}


def headline(model):
    return catalog.find(model, "simulate").answer.headline


@pytest.mark.slow
@pytest.mark.parametrize("model", POLICIES)
def test_a_right_model_agrees_and_a_planted_5_percent_error_is_caught(model):
    inputs = POLICIES[model][2]
    simulated, exact = (waitfront.solve(model, method, **inputs) for method in ("simulate", "exact"))
    assert judge(simulated, exact, headline(model)) == "agrees"
    for name in headline(model):
        for factor in (0.95, 1.05):
            wrong = replace(exact, metrics=exact.metrics | {name: Estimate(factor * exact[name])})
            assert judge(simulated, wrong, headline(model)) == "disagrees"


@pytest.mark.slow
@pytest.mark.parametrize("model", POLICIES)
def test_the_same_arrivals_give_the_right_difference_more_sharply(model):
    first, second, shared = POLICIES[model]
    both = waitfront.compare(model, first, second, **shared, jobs=1_000_000)
    one, other = (waitfront.solve(model, "exact", **shared, **own) for own in (first, second))
    for name in headline(model):
        gap = both.difference[name]
        error = (gap.high - gap.low) / 2 / 2.04
        assert abs(gap.value - (other[name] - one[name])) < 4 * error
        apart = math.hypot(*(side.diagnostics["standard_errors"][name] for side in (both.first, both.second)))
        assert error < 0.7 * apart


def test_policies_that_never_parted_are_not_called_equal():
    both = waitfront.compare(
        "shared_server", {"threshold": 300}, {"threshold": 301}, eager_load=0.1, jobs=10**6
    )
    gap = both.difference["blocking_probability"]
    assert gap.low < gap.value == 0 < gap.high


def test_a_wait_never_seen_has_a_bound_above_the_truth_in_any_time_unit():
    def wait(method, unit, **run):
        inputs = {"servers": 150, "arrival_rate": 100 / unit, "mean_service": unit}
        return waitfront.solve("erlang", method, **inputs, **run).metrics["mean_wait"]

    unseen = wait("simulate", 1, jobs=100_000)
    assert unseen.value == 0 < wait("exact", 1).value < unseen.high
    assert wait("simulate", 1000, jobs=100_000).high == pytest.approx(1000 * unseen.high)
