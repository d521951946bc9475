import pytest

import waitfront
from waitfront.core.results import rows


def asked(model, **inputs):
    tables = waitfront.solve(model, "sensitivity", **inputs).tables
    swings = {(row["input"], row["factor"] > 1): row for row in rows(tables["swings"])}
    return swings, {(row["input"], row["limit"]): row["factor"] for row in rows(tables["headroom"])}


def test_headroom_is_that_of_the_single_queue_when_no_eager_job_is_admitted():
    # M/M/1: the stay is 1/(μ − λ), so 0.5 is reached at λ = 6 or μ = 6, and instability at λ = μ.
    swings, edges = asked("shared_server", threshold=0, max_mean_sojourn=0.5)
    stays = [swings["tolerant_arrival_rate", rises]["mean_sojourn"] for rises in (False, True)]
    assert stays == pytest.approx((1 / 4.8, 1 / 3.2))
    assert edges == pytest.approx(
        {
            ("tolerant_arrival_rate", "target"): 1.5,
            ("tolerant_arrival_rate", "stability"): 2,
            ("tolerant_service_rate", "target"): 0.75,
            ("tolerant_service_rate", "stability"): 0.5,
        },
        rel=1e-4,
    )


def test_erlang_headroom_is_the_capacity_that_the_engine_finds_another_way():
    setting = {"servers": 55, "mean_service": 240, "answer_within": 20, "min_service_level": 0.8}
    _, edges = asked("erlang", arrival_rate=0.2, **setting)
    most = waitfront.solve("erlang", "capacity", **setting)["max_arrival_rate"]
    assert 0.2 * edges["arrival_rate", "target"] == pytest.approx(most, rel=1e-4)
    assert edges["arrival_rate", "stability"] == pytest.approx(55 / 48, rel=1e-4)


def test_a_change_of_method_does_not_pass_for_an_effect():
    # The exact chain ends at a variability of 1/2; below it only the formula answers.
    swings, _ = asked("lps", load=0.5, service_scv=0.5)
    assert (swings["service_scv", False]["refusal"], swings["service_scv", True]["refusal"]) == (
        "invalid",
        None,
    )


def test_the_probabilities_of_counts_swing_too():
    found = waitfront.solve("shared_server", "sensitivity", counts=4, threshold=3)
    swings = found.tables["swings"]
    moved = {swings["input"][0]: swings["factor"][0] * found.inputs[swings["input"][0]]}
    there = waitfront.solve("shared_server", "auto", counts=4, threshold=3, **moved)
    assert swings["number_is_0"][0] == pytest.approx(there["number_is_0"])
