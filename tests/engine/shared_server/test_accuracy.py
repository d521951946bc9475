"""How far the limit is from the exact chain."""

import math

import pytest
from hypothesis import assume, given

import waitfront
from support.shared_server import GATES, spread, whole
from waitfront import catalog, shared_server
from waitfront.core.results import rows
from waitfront.shared_server import Params


def sojourn_bounds(params):
    limit = shared_server.formula(params)
    return limit["mean_sojourn_lower_bound"], limit.get("mean_sojourn_upper_bound", math.inf)


# Computed independently, from the full chain.
@pytest.mark.parametrize(("rate", "lost", "number"), [(8, 0.3075, 1.8746), (100, 0.2512, 1.5623)])
def test_threshold_3_at_a_real_rate(rate, lost, number):
    result = shared_server.exact(Params(eager_service_rate=rate))
    assert (round(result["blocking_probability"], 4), round(result["mean_number"], 4)) == (lost, number)


def test_the_errors_at_one_rate():
    found = waitfront.solve("shared_server", "accuracy", eager_service_rate=20, across_rates=False)
    expected = {"blocking_error": 1 - 0.2399 / 0.2799, "delay_error": 1 - 1.5250 / 1.6950, "rate_ratio": 2.5}
    assert dict(found) == pytest.approx(expected, abs=3e-4)
    assert not found.tables


@pytest.mark.parametrize("tolerance", [0.05, 0.01])
@pytest.mark.parametrize("policy", [Params(percentiles=False), Params(percentiles=False, threshold=None)])
def test_the_error_is_the_tolerance_at_the_ratio_given_for_it(policy, tolerance):
    within = rows(catalog.answer("shared_server", "accuracy", policy).tables["within"])
    (ratio,) = (row["ratio"] for row in within if (row["policy"], row["tolerance"]) == ("given", tolerance))
    limit, exact = (
        shared_server.formula(policy),
        shared_server.exact(policy.replace(eager_service_rate=8 * ratio)),
    )
    worst = max(abs(limit[name] / exact[name] - 1) for name in limit.metrics)
    assert worst == pytest.approx(tolerance, rel=0.02)


@given(spread(0.01, 3), spread(0.1, 7.5), spread(0.1, 1e4), whole(30), GATES)
def test_kavitha_and_sinhas_bounds_hold_the_upper_one_at_light_eager_loads(
    eager_load, arrivals, rate, places, gate
):
    params = Params(
        sharing="ps", eager_load=eager_load, tolerant_arrival_rate=arrivals, eager_service_rate=rate,
        eager_places=places, threshold=None, p_below=gate, percentiles=False,
    )  # fmt: skip
    try:
        stay = shared_server.exact(params)["mean_sojourn"]
    except waitfront.Unstable:
        assume(False)
    lower, upper = sojourn_bounds(params)
    assert lower * (1 - 1e-9) <= stay
    assert stay <= upper or eager_load * gate > 0.5


def test_the_upper_bound_fails_where_an_arrival_meets_a_long_busy_period():
    """A lone tolerant job finds 0 to 4 eager jobs with equal chance, and waits 0, 4, 7, 9 or 10.

    That is 6 on average, where the bound allows for one fresh busy period, 4. Its own service then takes 5.
    """
    params = Params(
        sharing="ps", eager_load=1, eager_places=4, threshold=None,
        tolerant_arrival_rate=1e-7, tolerant_service_rate=1, eager_service_rate=1,
    )  # fmt: skip
    assert shared_server.exact(params)["mean_sojourn"] == pytest.approx(5 + 6, rel=1e-4)
    assert sojourn_bounds(params) == pytest.approx((5, 5 + 4), rel=1e-4)
    assert "can be too low" in shared_server.formula(params).warnings[0]


def test_the_bounds_meet_in_the_limit_and_the_upper_one_may_be_infinite():
    params = Params(sharing="ps", threshold=None, eager_service_rate=1e8)
    limit = shared_server.formula(params)["mean_sojourn"]
    assert sojourn_bounds(params) == pytest.approx((limit, limit), rel=1e-5)
    assert sojourn_bounds(params.replace(eager_service_rate=10))[1] == math.inf


@pytest.mark.parametrize("change", [{"sharing": "cd"}, {"threshold": 3}, {"flush": True}, {"eager_scv": 4}])
def test_there_are_no_bounds_outside_the_papers_setting(change):
    static = Params(sharing="ps", threshold=None)
    assert "mean_sojourn_lower_bound" in shared_server.formula(static)
    assert "mean_sojourn_lower_bound" not in shared_server.formula(static.replace(**change))
