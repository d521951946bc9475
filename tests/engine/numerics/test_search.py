import math

import numpy as np
import pytest

from waitfront.numerics.search import first_passing, first_passing_each, passing_root


def tried_by_least(first, low, high, guess):
    """The answer, and the numbers that were tested for it."""
    tried = []

    def holds(number):
        tried.append(number)
        return number >= first

    return first_passing(holds, low, high, guess), tried


@pytest.mark.parametrize("guess", [None, -5, 3, 4, 17, 40, 99])
def test_the_least_is_found_from_any_guess_and_no_number_is_tested_twice_or_out_of_range(guess):
    for first in range(44):
        found, tried = tried_by_least(first, 3, 40, guess)
        assert found == (max(first, 3) if first <= 40 else None)
        assert len(set(tried)) == len(tried) and set(tried) <= set(range(3, 41))


def test_a_right_guess_costs_two_tests_and_a_far_one_only_twice_a_bisection():
    assert tried_by_least(500, 1, 10**6, 500) == (500, [500, 499])
    assert len(tried_by_least(999_000, 1, 10**6, 1)[1]) <= 2 * math.log2(10**6) + 1


def test_a_range_of_one_number_or_of_none():
    assert [tried_by_least(first, 5, 5, None)[0] for first in (5, 6)] == [5, None]
    assert tried_by_least(0, 5, 4, None) == (None, [])


@pytest.mark.parametrize("probes", [1, 2, 7])
@pytest.mark.parametrize("guess", [0, 1, 30, 500])
def test_many_questions_are_answered_at_once(guess, probes):
    firsts = np.arange(1.0, 104)
    found = first_passing_each(
        lambda rows, tried: tried >= firsts[rows, None], np.full(103, guess), 100, probes
    )
    assert found.tolist() == np.minimum(firsts, 101).tolist()


@pytest.mark.parametrize("gap", [1e-13, 1e-3, 0.2])
@pytest.mark.parametrize(
    ("excess", "good", "bad", "edge"),
    [
        (lambda point: point**2 - 2, 0, 3, math.sqrt(2)),
        (lambda point: 2 - point**2, 3, 0, math.sqrt(2)),
        (lambda point: 1.0 if point > 0.7 else -1.0, 0, 1, 0.7),
    ],
)
def test_the_last_point_within_a_bound_is_close_to_the_edge_and_never_past_it(excess, good, bad, edge, gap):
    found = passing_root(excess, good, bad, gap)
    assert excess(found) <= 0
    assert abs(found - edge) <= gap + 1e-13 * edge


def test_an_end_is_the_answer_where_the_bound_holds_throughout_or_only_there():
    assert passing_root(lambda point: -1.0, 0, 1) == 1
    # Rounding can put the good end a hair over the bound.
    assert passing_root(lambda point: point + 1e-16, 0, 1) == 0
