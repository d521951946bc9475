import json

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import waitfront
from waitfront import lps
from waitfront.models.lps import exact
from waitfront.models.lps.speed import capacity

SCVS = st.floats(0.5, 50) | st.sampled_from([0.5, 1.0, 1 - 1e-9, 1 + 1e-9])
LOADS = st.floats(0.01, 0.99) | st.sampled_from([1e-50, 1e-6])
CURVES = st.sampled_from([(1, 0), (0, 0), (0.3, 0), (0.1, 0.02)])


def values(result):
    return {name: result[name] for name in lps.exact(lps.Params()).metrics}


@given(LOADS, SCVS)
def test_a_limit_of_one_is_pollaczek_khinchine(load, scv):
    wait = waitfront.solve("lps", "exact", load=load, limit=1, service_scv=scv)["mean_wait"]
    assert wait == pytest.approx(load * (1 + scv) / 2 / (1 - load), rel=1e-8, abs=0)


def test_no_contention_is_erlang_c():
    result = waitfront.solve("lps", "exact", load=1, limit=2, usl_contention=0)
    assert (result["delay_probability"], result["mean_wait"]) == pytest.approx((1 / 3, 1 / 3))


@given(st.floats(0.01, 0.99), st.integers(1, 40), st.floats(1, 50), CURVES)
def test_the_formula_is_exact_for_h2star_sizes(used, limit, scv, curve):
    params = lps.Params(
        limit=limit, service_scv=scv, service_law="h2star", usl_contention=curve[0], usl_coherency=curve[1]
    )
    params = params.replace(load=used * capacity(params))
    assert values(lps.exact(params)) == pytest.approx(values(lps.formula(params)), rel=1e-7, abs=0)


@given(LOADS, st.integers(1, 12), SCVS, SCVS, CURVES)
def test_the_curve_over_limits_matches_one_solve_at_a_time(used, limit, arrival_scv, service_scv, curve):
    params = lps.Params(
        limit=limit,
        arrival_scv=arrival_scv,
        service_scv=service_scv,
        usl_contention=curve[0],
        usl_coherency=curve[1],
    )
    params = params.replace(load=used * capacity(params))
    assume(params.load < capacity(params.replace(limit=limit + 3)))
    means, one = exact.against_limit(params, [limit, limit + 3]), lps.exact(params)
    expected = [
        one[name] for name in ("delay_probability", "time_full_probability", "mean_wait", "service_stretch")
    ]
    assert [column[0] for column in means] == pytest.approx(expected, rel=1e-7, abs=1e-12)


@pytest.mark.parametrize(
    "inputs", [{"service_scv": 4}, {"arrival_scv": 2, "service_scv": 4}, {"load": 1.2, "usl_contention": 0.4}]
)
def test_no_limit_is_a_limit_that_is_never_reached(inputs):
    unlimited, large = (lps.exact(lps.Params(**{"load": 0.5} | inputs, limit=limit)) for limit in (None, 70))
    assert unlimited["mean_response"] == pytest.approx(large["mean_response"], rel=1e-9)
    assert unlimited["delay_probability"] == 0


def test_the_tail_of_the_number_sums_to_the_mean():
    params = lps.Params(load=0.6, limit=4, arrival_scv=2, service_scv=3)
    assert exact.number_tail(params, range(1, 400)).sum() == pytest.approx(lps.exact(params)["mean_number"])


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"service_law": "lognormal"}, "service_law"),
        ({"service_scv": 0.4}, "service_scv"),
        ({"arrival_law": "deterministic"}, "arrival_law"),
        ({"arrival_law": "h2star", "arrival_scv": 4}, "arrival_law"),
    ],
)
def test_with_no_exact_solution_it_offers_the_simulation(inputs, field):
    with pytest.raises(waitfront.Invalid, match=r"no exact solution.*Simulate") as caught:
        waitfront.solve("lps", "exact", **inputs)
    assert field in caught.value.fields


@pytest.mark.parametrize("inputs", [{"limit": 301, "service_scv": 2}, {"limit": 10_001}, {"load": 1 - 1e-11}])
def test_past_its_limits_it_refuses(inputs):
    with pytest.raises(waitfront.TooLarge):
        waitfront.solve("lps", "exact", **inputs)


@given(
    method=st.sampled_from(["formula", "exact", "design"]),
    load=st.floats(0, 1) | st.floats(0, 1e6),
    limit=st.integers(1, 12),
    mean_service=st.sampled_from([1e-9, 1, 1e9]),
    arrival_scv=SCVS | st.sampled_from([0, 1, 1e6]),
    service_scv=SCVS | st.sampled_from([0, 1e6]),
    usl_contention=st.floats(0, 1),
    usl_coherency=st.floats(0, 1) | st.just(0),
)
def test_any_legal_input_gets_a_sound_answer_or_a_refusal(method, **inputs):
    try:
        result = waitfront.solve("lps", method, **inputs)
    except waitfront.WaitfrontError as refusal:
        assert refusal.fields
        return
    json.dumps(result.to_dict(), allow_nan=False)
    assert min(values(result).values()) >= 0
    assert result["delay_probability"] <= 1
    assert method == "formula" or result["service_stretch"] >= 1 - 1e-6
