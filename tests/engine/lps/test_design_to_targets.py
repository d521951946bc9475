import math

import pytest

import waitfront
from waitfront import catalog, lps
from waitfront.budget import QUICK_SECONDS
from waitfront.models.lps import trials
from waitfront.models.lps.sizing import fewest
from waitfront.results import rows

THRASHING = {"load": 2, "service_scv": 19, "usl_contention": 0.1, "usl_coherency": 0.02}


def every_limit(inputs, last=50):
    found = {
        limit: catalog.attempt("lps", "exact", lps.Params(**inputs, limit=limit)) for limit in range(1, last)
    }
    return {limit: each for limit, each in found.items() if isinstance(each, waitfront.Result)}


@pytest.mark.parametrize("bound", [2.5, 3, 8, 100])
def test_a_mean_target_gives_what_trying_every_limit_gives(bound):
    result, plain = lps.design(**THRASHING, max_mean_response=bound), lps.design(**THRASHING)
    meeting = [limit for limit, each in every_limit(THRASHING).items() if each["mean_response"] <= bound]
    assert (result.kind, result["least_limit"], result["best_limit"]) == ("exact", meeting[0], 10)
    assert result["mean_response"] == pytest.approx(plain["mean_response"])
    assert result["near_best_from"] == max(plain["near_best_from"], meeting[0])


def test_a_success_target_counts_the_places_of_a_finite_queue():
    """M/M/1/N rejects ρ^N(1 − ρ)/(1 − ρ^(N+1)), and here N is the limit plus 5."""
    places = next(n for n in range(6, 99) if 0.9**n * 0.1 / (1 - 0.9 ** (n + 1)) <= 0.01)
    result = lps.design(load=0.9, queue_limit=5, min_success=0.99)
    assert (result.kind, result["least_limit"]) == ("exact", places - 5)


def test_the_fewest_replicas_under_random_routing_are_exact():
    """Each replica is an M/M/1 queue: 1/(1 − 10.5/n) ≤ 2.5 from n = 17.5."""
    result = lps.design(load=10.5, routing="random", max_mean_response=2.5, max_replicas=40)
    assert (result.kind, result["replicas"], result["least_limit"]) == ("exact", 18, 1)


@pytest.mark.slow
def test_a_target_past_the_first_end_of_the_search_is_found():
    result = lps.design(load=0.95, service_scv=4, max_mean_response=20.3)
    means = [lps.exact(load=0.95, service_scv=4, limit=result["least_limit"] - less) for less in (0, 1)]
    assert means[0]["mean_response"] <= 20.3 < means[1]["mean_response"]
    assert result["least_limit"] > 50
    assert "No limit is best" in result.warnings[0]


@pytest.mark.slow
def test_a_percentile_target_is_simulated_and_finds_the_fewest_replicas():
    """At a limit of 1 the response is exponential with mean 1/(1 − 2/n): p99 is 9.2 on 4, 13.8 on 3."""
    result = lps.design(load=2, routing="random", max_response_p99=11, max_replicas=9, limit=4, jobs=200_000)
    assert (result.kind, result["replicas"], result["least_limit"]) == ("estimate", 4, 1)
    row = next(row for row in rows(result.tables["limits"]) if (row["replicas"], row["limit"]) == (4, 1))
    assert abs(row["response_p99"] - 2 * math.log(100)) < row["response_p99_high"] - row["response_p99_low"]


@pytest.mark.slow
def test_limits_with_the_same_mean_cannot_be_told_apart_and_others_can():
    """With exponential sizes the limit changes no mean; with equal sizes sharing only hurts."""
    flat = lps.design(load=0.5, using="simulate", limit=4, jobs=100_000)
    assert len(flat.diagnostics["cannot_tell_apart"]) > 1
    assert "cannot be told apart" in " ".join(flat.warnings)
    equal = lps.design(load=0.5, service_scv=0, using="simulate", limit=4, jobs=100_000)
    assert (equal["best_limit"], equal.diagnostics["cannot_tell_apart"]) == (1, [])


def test_settings_meet_the_same_arrivals():
    queue = lps.Params(load=0.5, service_scv=4, limit=200)
    one, other = (
        trials.simulated(each, 3, 50_000) for each in (queue, queue.replace(limit=300, timeout=1e9))
    )
    assert one.values["mean_response"] == pytest.approx(other.values["mean_response"], rel=1e-9)


def test_a_bound_within_the_noise_is_said_to_be():
    result = lps.design(load=0.5, limit=1, using="simulate", jobs=50_000)
    close = lps.design(**result.inputs | {"max_mean_response": 1.001 * result["mean_response"]})
    assert "cannot tell whether" in " ".join(close.warnings)


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        (THRASHING | {"max_mean_response": 2}, "nearest is a limit of 10.*2.487.*binds is capacity"),
        (THRASHING | {"max_mean_response": 0.5, "max_replicas": 3, "routing": "random"}, "own size"),
        ({"load": 2, "queue_limit": 3, "min_success": 0.9, "limit": 20}, "succeed at least 90%.*capacity"),
        ({"load": 0.1, "timeout": 1, "min_success": 0.9, "using": "formula"}, "binds is the timeout"),
    ],
)
def test_what_nothing_meets_names_the_nearest_and_what_binds(inputs, said):
    with pytest.raises(waitfront.Infeasible, match=said):
        lps.design(**inputs)


def test_shedding_and_a_collapsed_state_are_never_silent():
    assert "Set min_success too" in lps.design(load=3, queue_limit=0, max_mean_response=2).warnings[0]
    assert "collapsed state" in lps.design(load=0.7, timeout=40, retries=2, using="formula").warnings[0]


def test_a_search_that_simulates_costs_enough_to_be_a_job():
    cost = catalog.find("lps", "design").cost
    quick = [{}, {"max_mean_response": 20}, {"queue_limit": 5}, {"replicas": 2, "routing": "random"}]
    slow = [{"max_response_p95": 20}, {"replicas": 2}, {"timeout": 9}, {"max_replicas": 2}]
    assert all(cost(lps.DesignParams(**each)) < QUICK_SECONDS for each in quick)
    assert all(cost(lps.DesignParams(**each, jobs=10_000)) > QUICK_SECONDS for each in slow)


def test_auto_judges_a_setting_as_the_search_did():
    asked = {"load": 1.2, "replicas": 2, "max_response_p95": 9, "jobs": 50_000}
    found = lps.design(**asked, limit=3)
    again = waitfront.solve("lps", "auto", **asked, limit=found["best_limit"])
    assert again["response_p95"] == found["response_p95"]
    assert lps.estimate(**again.inputs) == again


def test_sensitivity_finds_the_load_at_which_a_percentile_target_is_missed():
    """At a limit of 1 the p95 is ln 20/(1 − ρ), which is 7.5 at ρ = 0.6."""
    asked = {"load": 0.5, "limit": 1, "service_law": "exponential", "arrival_law": "exponential"}
    result = waitfront.solve("lps", "sensitivity", **asked, max_response_p95=7.5, jobs=100_000)
    edge = next(row for row in rows(result.tables["headroom"]) if row["limit"] == "target")
    there = lps.estimate(**asked | {"load": 0.5 * edge["factor"]}, jobs=100_000).metrics["response_p95"]
    assert there.value == pytest.approx(7.5, rel=1e-3)
    assert abs(math.log(20) / (1 - 0.5 * edge["factor"]) - 7.5) < there.high - there.low


@pytest.mark.parametrize("first", [3, 4, 5, 11, 40, 41])
def test_the_fewest_is_the_first_that_is_enough(first):
    assert fewest(range(3, 41), lambda count: count >= first) == (first if first <= 40 else None)
