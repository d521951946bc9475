import numpy as np
import pytest

import waitfront
from waitfront import lps
from waitfront.models.lps.speed_fit import read_pairs


@pytest.mark.parametrize(("contention", "coherency"), [(0.1, 0.02), (1, 0), (0, 0), (0.02, 1e-5)])
def test_a_known_curve_is_recovered_without_a_lone_measurement(contention, coherency):
    jobs = np.array([2.0, 5, 20, 100])
    rates = 250 * jobs / (1 + contention * (jobs - 1) + coherency * jobs * (jobs - 1))
    found = lps.fit_speed(np.column_stack([jobs, rates]))
    names = ("mean_service", "usl_contention", "usl_coherency", "worst_miss")
    assert [found[name] for name in names] == pytest.approx([1 / 250, contention, coherency, 0], abs=1e-9)
    assert found.get("throughput_peak") == {0.02: 7, 1e-5: 313}.get(coherency)


def test_superlinear_measurements_keep_the_parameters_legal_and_show_as_a_miss():
    found = lps.fit_speed([(1, 10), (2, 30), (4, 90)])
    assert (found["usl_contention"], found["usl_coherency"]) == (0, 0)
    assert found["worst_miss"] > 0.3
    assert "poorly" in found.warnings[0]


@pytest.mark.parametrize(
    "text", ["1 10, 2 18.5, 4 30", "threads\treq/s\n1\t10\n2\t18.5\n4\t30", "(1,10) (2,18.5) (4,3e1)"]
)
def test_pasted_pairs_are_read(text):
    assert np.array(read_pairs(text)).tolist() == [[1, 2, 4], [10, 18.5, 30]]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("hello", "at least 3"),
        ("1 10 1 11 2 15", "at least 3"),
        ("1 10 2 18 4", "odd count"),
        ("1 10 2 fast 4 30", "'fast' is not a number"),
        ("0 10 2 18 4 30", "concurrency must be"),
        ("1 nan 2 18 4 30", "throughput must be"),
        ("1 -1 2 18 4 30", "throughput must be"),
        ("10 1000 20 10 40 0.1", "cannot follow"),
        ([1, 10, 2, 18], "text or pairs"),
        ([(1, 10), (2, "fast")], "text or pairs"),
        (None, "text or pairs"),
    ],
)
def test_bad_measurements_are_refused(text, reason):
    with pytest.raises(waitfront.Invalid, match=reason):
        lps.fit_speed(text)
