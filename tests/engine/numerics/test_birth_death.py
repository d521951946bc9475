import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import softmax

from waitfront.numerics.birth_death import RepeatedLevels, averages_over_runs

log_ratios = st.floats(-5, 5) | st.floats(-1e-4, 1e-4) | st.just(0.0)


@given(st.lists(st.tuples(log_ratios, st.floats(0, 1), st.integers(0, 300)), min_size=1, max_size=4))
def test_closed_forms_match_summing_level_by_level(runs):
    ratios, rewards, lengths = zip(*runs, strict=True)
    shares = softmax(np.cumsum([0, *np.repeat(ratios, lengths)]))
    expected = shares @ [0.5, *np.repeat(rewards, lengths)], shares @ np.arange(len(shares))
    assert averages_over_runs(0.5, [RepeatedLevels(*run) for run in runs]) == pytest.approx(
        expected, rel=1e-9, abs=1e-200
    )
