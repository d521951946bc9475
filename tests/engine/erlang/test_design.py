import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import waitfront
from waitfront import erlang
from waitfront.models.erlang.params import StaffingParams
from waitfront.models.erlang.staffing import fractional_servers, scheduled, staff

CENTRE = {"arrival_rate": 100 / 1800, "mean_service": 180, "answer_within": 20}
questions = st.fixed_dictionaries(
    {
        "arrival_rate": st.floats(-4, 2).map(lambda power: 10**power),
        "mean_patience": st.sampled_from([None, 0, 5, 200, 20_000]),
        "min_service_level": st.floats(0.05, 0.999),
        "max_abandon": st.none() | st.floats(1e-6, 0.9),
        "max_mean_wait": st.none() | st.floats(0.01, 500),
        "max_occupancy": st.none() | st.floats(0.3, 1),
    }
).map(lambda inputs: erlang.DesignParams(**without_a_target_that_cannot_fail(inputs)))


def without_a_target_that_cannot_fail(inputs):
    return inputs | {"max_abandon": None} if inputs["mean_patience"] is None else inputs


def design(**inputs):
    return waitfront.solve("erlang", "design", **(CENTRE | inputs))


def missed(params, servers, slack=1e-12):
    try:
        got = erlang.exact(params.to(erlang.Params, servers=servers))
    except waitfront.Unstable:
        return {"stability", "min_service_level", "max_mean_wait", "max_occupancy"}
    over = {
        "min_service_level": params.min_service_level - got["service_level"],
        "max_abandon": got["abandon_probability"] / (params.max_abandon or math.inf) - 1,
        "max_mean_wait": got["mean_wait"] / (params.max_mean_wait or math.inf) - 1,
        "max_occupancy": got["occupancy"] - (params.max_occupancy or 1),
    }
    return {name for name, excess in over.items() if excess > slack}


@given(questions)
def test_the_answer_meets_every_target_and_one_fewer_misses_the_deciding_one(params):
    got = erlang.design(params)
    servers = got["servers"]
    assert not missed(params, servers)
    assert servers == 1 or got.diagnostics["decided_by"] in missed(params, servers - 1, slack=0)
    assert servers - 1 <= got["fractional_servers"] <= servers


@pytest.mark.slow
@given(questions)
def test_capacity_is_the_rate_past_which_another_server_is_needed(params):
    rate = erlang.capacity(params.to(erlang.CapacityParams, servers=30))["max_arrival_rate"]
    assert not missed(params.replace(arrival_rate=rate), 30)
    assert missed(params.replace(arrival_rate=rate * (1 + 1e-5)), 30)


def test_the_neighbours_are_the_exact_answers_and_overload_has_no_numbers():
    rows = design(min_service_level=0.3).diagnostics["nearby"]
    assert [(row["servers"], row["stable"]) for row in rows[:3]] == [(9, False), (10, False), (11, True)]
    assert rows[0]["mean_wait"] is None and rows[2]["misses"] == []
    exact = waitfront.solve("erlang", "exact", servers=13, **CENTRE)
    assert rows[-1]["service_level"] == pytest.approx(exact["service_level"])


def test_the_fraction_interpolates_between_whole_servers():
    low, high = (waitfront.solve("erlang", "exact", servers=n, **CENTRE)["service_level"] for n in (13, 14))
    assert design(min_service_level=low + (high - low) / 4)["fractional_servers"] == pytest.approx(13.25)
    assert design(max_occupancy=0.6)["fractional_servers"] == pytest.approx(10 / 0.6)


@pytest.mark.parametrize(
    ("targets", "servers", "load", "needed", "decided_by"),
    [
        ({"min_service_level": 0.75}, 10, 5, 9.25, "min_service_level"),
        ({"max_mean_wait": 20}, 10, 5, 9 + (1 / 20 - 1 / 40) / (1 / 10 - 1 / 40), "max_mean_wait"),
        ({"min_service_level": 0.85, "max_mean_wait": 20}, 10, 5, 9.75, "min_service_level"),
        ({"min_service_level": 0.75}, 10, 9.6, 9.7, "min_service_level"),  # it starts from the load
        ({"min_service_level": 0.5}, 10, 9.6, 9.6, "stability"),
        ({"min_service_level": 0.45, "mean_patience": 60}, 1, 0.2, 0.5, "min_service_level"),
    ],
)
def test_fractional_servers_worked_by_hand(targets, servers, load, needed, decided_by):
    with_one_fewer_and_as_staffed = {
        "service_level": np.array([[0.7, 0.9]]),
        "mean_wait": np.array([[40.0, 10]]),
    }
    fractions, deciding = fractional_servers(
        np.array([float(servers)]), np.array([load]), with_one_fewer_and_as_staffed, StaffingParams(**targets)
    )
    assert (fractions[0], deciding[0]) == (pytest.approx(needed), decided_by)


def test_square_root_staffing_is_the_load_plus_n_roots():
    # With an answer time of 0, a 95% service level is a 5% chance of waiting, which needs n = 1.7398.
    got = design(arrival_rate=400, mean_service=1, answer_within=0, min_service_level=0.95)
    assert got["square_root_servers"] == math.ceil(400 + 1.7398 * 20)
    assert got["servers"] == got["square_root_servers"] + 1


@pytest.mark.parametrize("patience", [None, 0, 90])
def test_no_calls_need_no_servers(patience):
    got = design(arrival_rate=0, mean_patience=patience, min_service_level=0.8, shrinkage=0.3)
    assert [got[name] for name in ("servers", "scheduled", "fractional_servers", "mean_wait")] == [0] * 4


def test_21_servers_at_30_percent_shrinkage_are_30_scheduled():
    got = design(arrival_rate=170 / 1800, min_service_level=0.8, shrinkage=0.3)
    assert (got["servers"], got["scheduled"]) == (21, 30)


def test_an_occupancy_exactly_at_the_cap_meets_it():
    assert design(arrival_rate=0.07, mean_service=100, max_occupancy=0.7)["servers"] == 10


@pytest.mark.parametrize("method", ["design", "capacity"])
@pytest.mark.parametrize(
    ("name", "bound"),
    [("min_service_level", 1), ("max_abandon", 0), ("max_mean_wait", 0), ("max_occupancy", 0)],
)
def test_perfection_is_infeasible(method, name, bound):
    with pytest.raises(waitfront.Infeasible) as caught:
        waitfront.solve("erlang", method, mean_patience=60, **{name: bound})
    assert caught.value.fields == [name]


def test_a_target_that_the_model_always_meets_asks_only_for_stability():
    got = design(max_occupancy=1)
    assert (got["servers"], got.diagnostics["decided_by"]) == (11, "stability")
    unbounded = waitfront.solve("erlang", "capacity", mean_patience=0, max_mean_wait=0, max_abandon=1)
    assert unbounded.metrics["max_arrival_rate"] is None and "however many" in unbounded.warnings[0]


@pytest.mark.parametrize("method", ["design", "capacity"])
def test_a_target_on_lost_calls_is_refused_where_none_can_be_lost(method):
    with pytest.raises(waitfront.Invalid, match="patience") as caught:
        waitfront.solve("erlang", method, max_abandon=0.03)
    assert caught.value.fields == ["mean_patience", "max_abandon"]


def test_no_target_and_too_much_traffic_are_refused():
    with pytest.raises(waitfront.Invalid, match="at least one target"):
        design()
    with pytest.raises(waitfront.TooLarge, match="1,000,000 servers"):
        design(arrival_rate=1e6, min_service_level=0.8)


@pytest.mark.parametrize("patience", [None, 0, 90])
def test_a_forecast_is_staffed_as_each_interval_would_be_alone(patience):
    rng = np.random.default_rng(0)
    rates, services = rng.uniform(0, 1, 900) * (np.arange(900) % 90 > 0), rng.uniform(60, 400, 900)
    inputs = {"mean_patience": patience, "min_service_level": 0.8, "max_abandon": 0.03, "shrinkage": 0.25}
    params = StaffingParams(**without_a_target_that_cannot_fail(inputs))
    plan = staff(rates, services, params)
    people = scheduled(plan.servers, params.shrinkage)
    for row in range(0, 900, 30):
        alone = erlang.design(
            params.to(erlang.DesignParams, arrival_rate=rates[row], mean_service=services[row])
        )
        assert (plan.servers[row], people[row]) == (alone["servers"], alone["scheduled"])
        assert plan.metrics["service_level"][row] == pytest.approx(alone["service_level"])
