import pytest

import waitfront


def test_with_no_eager_jobs_it_is_mm1():
    result = waitfront.solve("shared_server", "exact", eager_load=0, tolerant_arrival_rate=7.992)
    assert result["mean_number"] == pytest.approx(999, rel=1e-9)
    assert result.metrics["mean_eager_sojourn"] is None
    assert "no eager job is admitted" in result.warnings[0]


def test_an_eager_job_under_capacity_division_stays_k_over_its_rate():
    result = waitfront.solve("shared_server", "exact", eager_places=7, eager_service_rate=20)
    assert result["mean_eager_sojourn"] == pytest.approx(7 / 20, rel=1e-10)


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"tolerant_arrival_rate": 7.992},
        {"eager_load": 2.5, "sharing": "ps", "threshold": 2000},
        {"eager_load": 0.1, "eager_places": 40, "threshold": 30, "tolerant_arrival_rate": 1},
    ],
)
def test_very_short_eager_jobs_give_the_limit(inputs):
    limit = waitfront.solve("shared_server", "formula", **inputs)
    exact = waitfront.solve("shared_server", "exact", eager_service_rate=1e9, **inputs)
    for name in ("blocking_probability", "mean_number"):
        assert exact[name] == pytest.approx(limit[name], rel=1e-5, abs=0)


@pytest.mark.parametrize("inputs", [{"eager_places": 5000}, {"threshold": 1_000_000}])
def test_too_large_a_chain_points_to_the_formula(inputs):
    with pytest.raises(waitfront.TooLarge, match="formula"):
        waitfront.solve("shared_server", "exact", **inputs)
