"""A closed chain's steady state, by the banded solve and by the sparse one."""

import numpy as np
import pytest
from scipy.linalg import null_space

from waitfront.numerics import uniformisation


@pytest.mark.parametrize("leap", [3, uniformisation._WIDEST_BAND + 1])
def test_it_is_the_generators_null_vector(leap):
    size, lower = 100, np.arange(99)
    sources = np.concatenate([lower, lower + 1, lower[:-leap]])
    targets = np.concatenate([lower + 1, lower, lower[:-leap] + leap])
    rates = np.random.default_rng(0).uniform(0.5, 2, len(sources))
    moves = uniformisation.chain_of([(sources, targets, rates)], size)
    [expected] = null_space(moves.matrix().toarray().T).T
    assert uniformisation.stationary(moves) == pytest.approx(expected / expected.sum(), abs=1e-12)
