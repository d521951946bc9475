import numpy as np
import pytest
from scipy.linalg import expm

from waitfront.numerics import contour, uniformisation

SIZE = 70
LOWER = np.arange(SIZE - 1)
DEATHS = np.minimum(LOWER + 1, 20) / 10
START = np.eye(SIZE)[30]


def chain(births):
    rates = np.append(np.full(SIZE - 1, births), DEATHS)
    return uniformisation.chain_of([(np.append(LOWER, LOWER + 1), np.append(LOWER + 1, LOWER), rates)], SIZE)


def by_exponentials(moves, times):
    both = np.block([[moves.matrix().toarray(), np.eye(SIZE)], [np.zeros((SIZE, 2 * SIZE))]])
    return np.split(np.array([START @ expm(both * time)[:SIZE] for time in times]), 2, axis=1)


@pytest.mark.parametrize("leap", [1, 4, 16, "dense"])
def test_every_way_of_summing_is_the_matrix_exponential(leap):
    moves, times = chain(1.5), np.array([0, 1e-3, 2, 150, 2e4])
    rate = moves.leaving.max()
    if leap == "dense":
        at, spent = uniformisation._squaring(moves, rate, START, rate * times)
    else:
        at, spent = uniformisation._series(moves, rate, START, rate * times, leap, 1)
    right_at, right_spent = by_exponentials(moves, times)
    assert at == pytest.approx(right_at, abs=1e-10)
    assert spent / rate == pytest.approx(right_spent, rel=1e-8, abs=1e-8)


def test_the_contour_is_the_matrix_exponential():
    times = np.array([92.0, 100])
    found = contour.solve_late(np.append(np.full(SIZE - 1, 1.8), 0), np.append(0, DEATHS), START, times)
    for ours, right in zip(found, by_exponentials(chain(1.8), times), strict=True):
        assert ours == pytest.approx(right, abs=1e-9)


def test_the_contour_declines_a_strong_drift():
    births, deaths = np.append(np.ones(999), 0), np.zeros(1000)
    assert contour.solve_late(births, deaths, np.eye(1000)[0], np.array([500.0])) is None
