import numpy as np
import pytest

from waitfront.sampling import histogram, laws


@pytest.mark.parametrize(
    ("law", "scv"),
    [
        *[(None, scv) for scv in (0, 0.2, 0.7, 1, 4)],
        ("erlang2", 0.5),
        ("h2star", 19),
        ("lognormal", 1.5),
        ("gamma", 3),
        ("bounded_pareto", 9),
        ("bimodal", 0.3),
        ("bimodal", 19),
    ],
)
def test_each_law_has_mean_one_and_its_scv(law, scv):
    values = laws.draw(np.random.default_rng(0), law, scv, 1_000_000)
    for sample, expected in ((values, 1), (values**2, 1 + scv)):
        assert abs(sample.mean() - expected) <= 4 * sample.std() / 1000


def test_the_two_bimodal_values_each_carry_half_of_the_mean():
    small, large = np.unique(laws.draw(np.random.default_rng(0), "bimodal", 19, 10_000))
    chances = np.array([0.5 / small, 0.5 / large])
    assert (chances.sum(), chances @ [small**2, large**2]) == pytest.approx((1, 20))
    assert laws.phases("bimodal", 1) is None


def test_histogram_percentiles_match_sorting():
    values = np.maximum(np.random.default_rng(0).normal(-1, 5, 20_000), 0)
    counts = histogram.empty()
    for value in values:
        histogram.record(counts, value)
    found = histogram.percentiles(counts, {"median": 0.5, "p95": 0.95})
    assert found["median"][:2] == (0, len(values))
    assert found["p95"][0] == pytest.approx(np.quantile(values, 0.95), rel=1 / 128)
