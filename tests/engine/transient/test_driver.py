"""The driver of the forward equations, on a chain whose answer is known."""

import numpy as np
import pytest

from waitfront.numerics.uniformisation import chain_of
from waitfront.over_time.forward import Truncated, solve_step


def poisson_process(size):
    """At rate 5, from 0."""
    lower = np.arange(size - 1)
    generator = chain_of([(lower, lower + 1, np.full(size - 1, 5.0))], size)
    return Truncated(generator, np.eye(size)[0], np.eye(size, dtype=bool)[-1:], np.array([0.5]))


def test_a_truncation_that_is_too_small_is_widened_until_the_answer_is_right():
    solved = solve_step(4, poisson_process, lambda size, _: 2 * size, np.array([1.0, 2.0]))
    counts = np.arange(solved.space)
    assert solved.space == 64 and solved.edge < 1e-11
    assert solved.at @ counts == pytest.approx([0, 5, 10])
    assert solved.spent @ counts == pytest.approx([2.5, 7.5])
    assert solved.extra_at @ counts == pytest.approx([2.5])
    assert solved.number_within_row(counts)(1, np.array([0.2])) == pytest.approx([6])
