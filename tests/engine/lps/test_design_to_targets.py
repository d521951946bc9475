import math

import pytest

import waitfront
from waitfront import catalog, lps
from waitfront.core.budget import QUICK_SECONDS, if_quick
from waitfront.core.results import rows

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
    assert "Having no limit is best" in result.warnings[0]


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
    queue = {"load": 0.5, "service_scv": 4, "seed": 3, "jobs": 50_000}
    one, other = lps.estimate(**queue, limit=200), lps.estimate(**queue, limit=300, timeout=1e9)
    assert one["mean_response"] == pytest.approx(other["mean_response"], rel=1e-9)


def test_a_bound_within_the_noise_is_refused():
    """The mean response of this M/M/1 queue is exactly 2, so no run can put it on either side of 2."""
    with pytest.raises(waitfront.TooLarge, match="No simulation that we can afford settles"):
        lps.design(load=0.5, limit=1, using="simulate", jobs=50_000, max_mean_response=2)


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        (THRASHING | {"max_mean_response": 2}, "nearest is a limit of 10.*2.487.*too little capacity"),
        (THRASHING | {"max_mean_response": 0.5, "max_replicas": 3, "routing": "random"}, "own size"),
        ({"load": 2, "queue_limit": 3, "min_success": 0.9, "limit": 20}, "succeed at least 90%.*overloaded"),
        ({"load": 0.1, "timeout": 1, "min_success": 0.9, "using": "formula"}, "timeout is too short"),
    ],
)
def test_what_nothing_meets_names_the_nearest_and_what_binds(inputs, said):
    with pytest.raises(waitfront.Infeasible, match=said):
        lps.design(**inputs)


def test_turning_jobs_away_is_no_way_to_be_quick():
    with pytest.raises(waitfront.Infeasible, match=r"3\.?0* jobs arrive.*at most 1\b.*at least 99%"):
        lps.design(load=3, queue_limit=0, max_mean_response=2)
    accepted = lps.design(load=3, queue_limit=0, max_mean_response=2, min_success=0.2)
    assert accepted["success_probability"] >= 0.2 and "can finish at most" in " ".join(accepted.warnings)


def test_a_target_on_success_alone_is_refused_where_nothing_can_fail():
    with pytest.raises(waitfront.Invalid, match="Nothing can fail"):
        lps.design(min_success=0.99)


def test_a_setting_that_can_collapse_gets_a_queue_limit():
    service = {"load": 0.7, "timeout": 40, "retries": 2}
    setting = lps.design(**service, jobs=50_000).diagnostics["setting"]
    cured, uncured = (
        waitfront.solve("lps", "collapse", **service | setting | change).diagnostics["has_collapsed_state"]
        for change in ({}, {"queue_limit": None})
    )
    assert (cured, uncured) == (False, True)


def test_a_search_that_simulates_costs_enough_to_be_a_job():
    def at_once(**inputs):
        catalog.CACHE.clear()
        return if_quick(QUICK_SECONDS, lambda: waitfront.solve("lps", "design", **inputs))

    quick = [{}, {"max_mean_response": 20}, {"queue_limit": 5}, {"replicas": 2, "routing": "random"}]
    slow = [{"max_response_p95": 20}, {"replicas": 2}, {"timeout": 9}, {"max_replicas": 2, "load": 1.5}]
    assert all(at_once(**each) for each in quick)
    assert not any(at_once(**each, jobs=10_000) for each in slow)


def test_auto_judges_a_setting_as_the_search_did():
    asked = {"load": 1.2, "replicas": 2, "max_response_p95": 9, "jobs": 50_000}
    found = lps.design(**asked, limit=3)
    again = waitfront.solve("lps", "auto", **asked, limit=found["best_limit"])
    assert again["response_p95"] == found["response_p95"]
    assert lps.simulate(**again.inputs) == again


def test_sensitivity_finds_the_load_at_which_a_percentile_target_is_missed():
    """At a limit of 1 the p95 is ln 20/(1 − ρ), which is 7.5 at ρ = 0.6."""
    asked = {"load": 0.5, "limit": 1, "service_law": "exponential", "arrival_law": "exponential"}
    result = waitfront.solve("lps", "sensitivity", **asked, max_response_p95=7.5, jobs=100_000)
    edge = next(row for row in rows(result.tables["headroom"]) if row["limit"] == "target")
    same_run = waitfront.solve("lps", "auto", **asked, max_response_p95=7.5, jobs=100_000).inputs
    there = lps.simulate(**same_run | {"load": 0.5 * edge["factor"]}).metrics["response_p95"]
    assert there.high <= 7.5  # a simulation is judged at the bad end of its interval
    assert abs(math.log(20) / (1 - 0.5 * edge["factor"]) - 7.5) < there.high - there.low


def test_an_estimate_with_no_traffic_is_refused_by_name():
    with pytest.raises(waitfront.Invalid, match="no traffic") as refusal:
        waitfront.solve("lps", "estimate", load=0)
    assert list(refusal.value.fields) == ["load"]
