import math

import numpy as np
import pytest
from scipy import stats

import waitfront
from waitfront import catalog
from waitfront.core.params import RunParams
from waitfront.models.erlang import simulation
from waitfront.sampling import laws
from waitfront.sampling.replicate import Replication, Replications, Simulator
from waitfront.sampling.tails import Tail

EVERY_LAW = [(law, min(high, 10)) for law, (_, high) in laws.SCV_RANGE.items()]
ONE_AT_A_TIME = {"load": 0.3, "limit": 1, "service_law": "lognormal"}
ONE_SERVER = {"servers": 1, "arrival_rate": 0.3, "mean_service": 1, "service_law": "lognormal"}
MANY = {"servers": 1000, "arrival_rate": 1000, "mean_service": 1, "mean_patience": 0}
HEAVY = {"service_law": "lognormal", "service_scv": 10}


def plan(model, **inputs):
    return catalog.find(model, "simulate").answer.replications(catalog.validate(model, "simulate", inputs))


@pytest.mark.parametrize(("law", "scv"), [*EVERY_LAW, ("lognormal", 1e6), ("h2", 1), ("bounded_pareto", 1e6)])
def test_a_tabulated_law_keeps_its_two_moments(law, scv):
    values, chances = laws.tabulated(law, scv)
    assert chances @ values == pytest.approx(1, rel=0.011)
    assert chances @ values**2 == pytest.approx(1 + scv, rel=0.021)


@pytest.mark.parametrize(("law", "scv"), EVERY_LAW)
def test_residuals_have_the_mean_of_renewal_theory(law, scv):
    left = laws.draw_residuals(np.random.default_rng(0), law, scv, 100_000)
    right = (1 + scv) / 2
    assert abs(left.mean() - right) < 4 * stats.sem(left) + 0.011 * right


@pytest.mark.parametrize(
    ("model", "inputs", "name"),
    [
        ("lps", ONE_AT_A_TIME | {"service_scv": 10}, "service"),
        ("lps", ONE_AT_A_TIME | {"service_scv": 10, "timeout": 1e4}, "service"),
        ("erlang", ONE_SERVER | {"service_scv": 10}, "service"),
        ("shared_server", {"eager_service_rate": 20, "eager_law": "lognormal", "eager_scv": 10}, "eager"),
    ],
)
def test_a_run_that_cannot_have_met_the_long_sizes_names_the_law_and_the_length(model, inputs, name):
    short = waitfront.solve(model, "simulate", **inputs, jobs=80_000)
    needed = short.diagnostics["jobs_needed"]
    assert short.diagnostics["too_short"] and needed > 10_000_000
    assert f"{name}_law lognormal with {name}_scv 10" in short.warnings[-1]
    assert f"Raise jobs to {needed:,}" in short.warnings[-1]
    assert plan(model, **inputs, jobs=needed - 1).too_short
    assert not plan(model, **inputs, jobs=needed).too_short


def test_a_tail_that_no_run_can_meet_says_so():
    assert plan("lps", **ONE_AT_A_TIME, service_scv=100, jobs=5_700_000).too_short
    run = waitfront.solve("lps", "simulate", **ONE_AT_A_TIME, service_scv=100, jobs=1000)
    assert "No run is long enough: lower service_scv" in run.warnings[-1]


@pytest.mark.parametrize(
    ("model", "inputs"),
    [
        ("lps", {"load": 0.7, "limit": 5, "service_scv": 4, "jobs": 49_088}),
        ("lps", {"load": 0.95, "limit": 10, "service_scv": 19, "jobs": 6_297_600}),
        ("lps", HEAVY | {"load": 0.3, "limit": None, "jobs": 80_000}),
        ("erlang", MANY | HEAVY | {"jobs": 8_000_000}),
    ],
)
def test_a_tail_that_holds_nobody_up_for_long_asks_for_no_more(model, inputs):
    assert not plan(model, **inputs).too_short


def test_the_short_run_of_a_search_is_flagged_too():
    for inputs in (ONE_AT_A_TIME | {"service_scv": 6}, {"load": 0.95, "limit": 1}):
        run = waitfront.solve("lps", "estimate", **inputs, jobs=50_000)
        assert run.diagnostics["too_short"] and run.diagnostics["jobs_needed"] > 50_000
        assert sum("short" in warning for warning in run.warnings) == 1


def test_a_precision_does_not_stop_a_run_before_it_has_met_the_long_values():
    tail = Tail("service", "lognormal", 8, room=math.inf)
    steady = Simulator(
        "made_up", lambda _: 1, lambda *_: {"mean": (1, 1)}, ("mean",), (), tails=lambda _: [tail]
    )
    facts = Replications(steady, RunParams(precision=0.1)).run().diagnostics
    assert (facts["stopped_by"], facts["too_short"]) == ("precision", False)
    assert 32 * 200_000 < facts["jobs_needed"] <= facts["jobs"] < 64_000_000


@pytest.mark.slow
@pytest.mark.parametrize("lines", [{}, {"queue_limit": 0}])
def test_many_servers_lose_calls_at_the_long_run_rate_from_the_start(lines):
    # From an empty start, the first five service times would lose none at all.
    params = catalog.validate("erlang", "simulate", MANY | HEAVY | lines)
    runs = [
        simulation.replicate(params, Replication(np.random.default_rng(n), 2000, 3000)) for n in range(300)
    ]
    lost = [np.divide(*run["all_busy_probability"]) for run in runs]
    erlang_b = stats.poisson.pmf(1000, 1000) / stats.poisson.cdf(1000, 1000)
    assert abs(np.mean(lost) - erlang_b) < 4 * stats.sem(lost) < erlang_b / 2


def test_a_steady_start_of_a_profile_outlasts_the_long_calls():
    inputs = MANY | HEAVY | {"arrival_rate": 100, "profile": [{"duration": 1}], "using": "simulate"}
    run = waitfront.solve("erlang", "transient", **inputs, jobs=1_000_000)
    variance, time = math.log(11), run.diagnostics["warm_up"] / 100
    residuals = stats.lognorm(math.sqrt(variance), scale=math.exp(-variance / 2))
    assert 100 * residuals.expect(lambda size: size - time, lb=time) < 0.031 * math.sqrt(100)


@pytest.mark.slow
def test_runs_of_a_profile_must_meet_the_long_sizes_too():
    inputs = ONE_AT_A_TIME | {"service_scv": 10, "profile": [{"duration": 3000}], "using": "simulate"}
    run = waitfront.solve("lps", "transient", **inputs, jobs=100_000)
    assert run.diagnostics["too_short"] and any("service_law lognormal" in each for each in run.warnings)
