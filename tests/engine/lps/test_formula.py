import numpy as np
import pytest

import waitfront
from waitfront import lps
from waitfront.models.lps import formula

TABLE_1 = lps.Params(load=0.9, limit=20, arrival_scv=4, service_scv=8, mean_service=2)


@pytest.mark.parametrize(
    ("load", "response"), [(0.5, 2.0002), (0.7, 3.3966), (0.8, 5.7037), (0.9, 18.2356), (0.95, 57.0633)]
)
def test_figure_2(load, response):
    result = waitfront.solve("lps", "formula", load=load, limit=15, service_scv=9, service_law="lognormal")
    assert result["mean_response"] == pytest.approx(response, abs=5e-5)


def test_each_percentile_lies_on_its_tail():
    result = lps.formula(TABLE_1)
    waits = np.array([result["wait_p95"], result["wait_p99"]])
    responses = np.array([result[f"response_p{share}_at_mean_size"] for share in (50, 95, 99)])
    assert formula.wait_tail(TABLE_1, waits) == pytest.approx([0.05, 0.01])
    assert formula.response_tail(TABLE_1, responses) == pytest.approx([0.5, 0.05, 0.01])


def test_time_in_service_lies_between_the_size_and_limit_times_the_size():
    tail = formula.service_tail(TABLE_1, np.array([1.99, 40 - 1e-9, 40]))
    assert tail == pytest.approx([1, lps.formula(TABLE_1)["delay_probability"], 0])


def test_the_tail_of_the_number_bends_at_the_limit():
    delay = 0.9**15
    expected = [0.9 ** (0.75 * 4), delay, delay * 0.9 ** (2 * 30 / 12)]
    assert formula.number_tail(TABLE_1, np.array([4.0, 20, 50])) == pytest.approx(expected)


@pytest.mark.parametrize(
    "inputs",
    [{"load": 0, "arrival_scv": 4}, {"arrival_scv": 0, "service_scv": 0}, {"load": 0, "limit": None}],
)
def test_a_job_that_meets_no_other_takes_its_size(inputs):
    result = waitfront.solve("lps", "formula", mean_service=3, **inputs)
    assert (result["mean_response"], result["response_p99_at_mean_size"], result["mean_wait"]) == (3, 3, 0)


def test_impossible_values_are_flagged():
    fast = waitfront.solve("lps", "formula", load=0.3, limit=5, arrival_law="erlang2", service_law="erlang2")
    assert fast["mean_response"] == pytest.approx(0.95, abs=0.005)
    assert "faster than it would be alone" in fast.warnings[0]
    slow = waitfront.solve("lps", "formula", load=0.5, limit=1, arrival_scv=4)
    assert "allows at most 1 times" in slow.warnings[0]
    assert not waitfront.solve("lps", "formula", limit=1, service_scv=19).warnings


def test_a_speed_curve_needs_poisson_arrivals():
    for inputs in ({"arrival_scv": 2}, {"arrival_law": "lognormal"}):
        with pytest.raises(waitfront.Invalid, match="needs Poisson"):
            waitfront.solve("lps", "formula", usl_contention=0.5, **inputs)


def test_percentiles_can_be_skipped():
    assert "wait_p95" not in waitfront.solve("lps", "formula", percentiles=False).metrics


def test_a_law_fills_its_scv_and_refuses_another():
    assert lps.Params(service_law="erlang2").service_scv == 0.5
    with pytest.raises(waitfront.Invalid, match=r"service_scv must be 0\.5; got 2"):
        lps.Params(service_law="erlang2", service_scv=2)
