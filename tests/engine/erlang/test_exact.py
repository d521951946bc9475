"""Erlang's formulas against plain sums in exact arithmetic, and the limits against Erlang's formulas."""

import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import poisson

import waitfront
from waitfront import erlang
from waitfront.models.erlang.exact import probabilities
from waitfront.models.erlang.formula import density, jagerman
from waitfront.numerics.erlang_b import erlang_b

powers = lambda low, high: st.floats(low, high).map(lambda power: 10**power)  # noqa: E731
PATIENCES = [None, 0, 0.25]


def queue(load, servers, patience=None, **more):
    return erlang.Params(arrival_rate=load, mean_service=1, servers=servers, mean_patience=patience, **more)


def by_recursion(servers, load):
    loss = load / load
    for count in range(1, servers + 1):
        loss = load * loss / (count + load * loss)
    return loss


def by_sums(load, servers, patience, within):
    """Erlang A, term by term over the number waiting, with 60 digits."""
    with localcontext(prec=60):
        load, beta, within = Decimal(load), 1 / Decimal(patience), Decimal(within)
        x, weight, step = servers / beta, Decimal(1), (-(servers + beta) * within).exp()
        total = waiting = answered_wait = prompt = stages = late = Decimal(0)
        count, leaving = 0, 1 - (-beta * within).exp()
        while weight > total * Decimal("1e-25"):
            served = weight * x / (x + count + 1)
            stages, late = stages + 1 / (servers + (count + 1) * beta), late + step
            total, waiting = total + weight, waiting + count * weight
            answered_wait, prompt = answered_wait + served * stages, prompt + served * (1 - late)
            count += 1
            weight, step = weight * load / (servers + count * beta), step * leaving * (x + count) / count
        free = 1 / by_recursion(servers, load) - 1
        abandoned = beta * waiting / load / (free + total)
        return {
            "all_busy_probability": float(total / (free + total)),
            "abandon_probability": float(abandoned),
            "mean_wait_answered": float(answered_wait / (free + total) / (1 - abandoned)),
            "service_level": float((free + prompt) / (free + total)),
        }


@given(st.integers(1, 400), powers(-12, 7))
def test_erlang_b_is_the_recursion(servers, load):
    assert erlang_b(servers, load) == pytest.approx(by_recursion(servers, load), rel=1e-9, abs=1e-300)


@given(st.integers(1, 120), powers(-2, 0.7), powers(-5, 1), powers(-3, 1))
def test_erlang_a_is_the_sum_over_the_chain(servers, per_server, patience, within):
    load = servers * per_server
    got = erlang.exact(queue(load, servers, patience, answer_within=within))
    for name, value in by_sums(load, servers, patience, within).items():
        assert got[name] == pytest.approx(value, rel=1e-9, abs=1e-14 * (name == "service_level"))


@pytest.mark.parametrize("method", ["exact", "formula"])
@given(
    st.integers(1, 10**6),
    powers(-30, 9),
    powers(-9, 9),
    st.none() | st.just(0) | powers(-9, 9),
    powers(-9, 9),
)
def test_any_legal_input_gives_sound_numbers_or_is_unstable(method, servers, rate, service, patience, within):
    inputs = {
        "arrival_rate": rate,
        "mean_service": service,
        "mean_patience": patience,
        "answer_within": within,
    }
    try:
        got = waitfront.solve("erlang", method, servers=servers, **inputs)
    except waitfront.Unstable:
        assert patience is None and rate * service >= servers * (1 - 1e-12)
        return
    assert all(0 <= got[name] < math.inf for name in got.metrics)
    assert got["all_busy_probability"] <= 1 and got["occupancy"] <= 1
    assert got["service_level"] + got["abandon_probability"] <= 1 + 1e-12


@pytest.mark.parametrize("method", ["exact", "formula", "simulate"])
def test_an_overloaded_centre_is_told_how_many_it_needs_and_offered_erlang_a(method):
    with pytest.raises(waitfront.Unstable, match=r"at least 17 servers.*Erlang A"):
        waitfront.solve("erlang", method, servers=14, arrival_rate=45 / 1800, mean_service=650)


def test_the_overloaded_centre_has_an_answer_under_erlang_a():
    got = waitfront.solve(
        "erlang", "exact", servers=14, arrival_rate=0.025, mean_service=650, mean_patience=90
    )
    assert 1 - 14 / 16.25 < got["abandon_probability"] < got["all_busy_probability"] < 1


def test_a_load_that_rounding_puts_a_hair_below_the_servers_is_overload():
    with pytest.raises(waitfront.Unstable, match="at least 18"):
        erlang.exact(queue(math.nextafter(17, 0), 17))


@pytest.mark.parametrize("patience", PATIENCES)
@pytest.mark.parametrize("method", ["exact", "formula"])
def test_with_no_calls_nobody_waits(method, patience):
    got = waitfront.solve("erlang", method, arrival_rate=0, mean_patience=patience)
    assert {name for name in got.metrics if got[name]} == {"service_level", "mean_response"}
    assert got["mean_response"] == got.inputs["mean_service"]
    assert got["service_level"] == 1


@pytest.mark.parametrize("patience", PATIENCES)
def test_an_answer_time_of_zero_counts_those_who_never_wait(patience):
    got = erlang.exact(queue(8, 10, patience, answer_within=0))
    assert got["service_level"] == pytest.approx(1 - got["all_busy_probability"])


@pytest.mark.parametrize("servers", [170, 171, 5000])
def test_more_than_170_servers_overflow_nothing(servers):
    loss = by_recursion(servers, 0.97 * servers)
    got = erlang.exact(queue(0.97 * servers, servers))
    assert got["all_busy_probability"] == pytest.approx(loss / (1 - 0.97 * (1 - loss)), rel=1e-10)


def test_the_diffusion_has_its_known_values():
    got = erlang.formula(queue(10_000, 10_050, 0.25))
    assert got["all_busy_probability"] == pytest.approx(0.20899, abs=5e-6)
    assert got["mean_queue"] / 100 == pytest.approx(0.07456, abs=5e-6)
    assert jagerman(110, 100) * 10 == pytest.approx(0.28760, abs=5e-6)


def test_the_papers_misprint_would_make_this_queue_negative():
    assert erlang.formula(queue(10_000, 10_000, 1))["mean_queue"] == pytest.approx(39.894, abs=5e-4)


@pytest.mark.parametrize("patience", PATIENCES)
def test_every_metric_closes_in_on_its_limit(patience):
    params = queue(810_000, 810_450, patience, answer_within=0.0005)
    exact, limit = erlang.exact(params), erlang.formula(params)
    assert all(limit[name] == pytest.approx(exact[name], rel=3e-3) for name in exact.metrics)


def test_with_patience_equal_to_service_the_number_present_is_poisson():
    counts = np.arange(60.0, 150)
    assert probabilities(queue(100, 105, 1), counts) == pytest.approx(poisson.pmf(counts, 100), rel=1e-9)


@pytest.mark.parametrize("patience", PATIENCES)
def test_the_density_lies_over_the_distribution(patience):
    params, counts = queue(10_000, 10_050, patience), np.arange(9000.0, 16_000)
    exact = probabilities(params, counts)
    assert exact.sum() == pytest.approx(1)
    assert exact[counts >= 10_050].sum() == pytest.approx(erlang.exact(params)["all_busy_probability"])
    assert np.abs(density(params, counts) - exact).max() < 0.02 * exact.max()
