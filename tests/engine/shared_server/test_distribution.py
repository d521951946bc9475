"""The share of time in each state."""

import numpy as np
import pytest

import waitfront


def solve(method, **inputs):
    return waitfront.solve("shared_server", method, percentiles=False, **inputs)


def states(result):
    return {name: np.array(column) for name, column in result.tables["states"].items()}


@pytest.mark.parametrize(
    "inputs",
    [{}, {"threshold": 0}, {"threshold": None, "sharing": "ps"}, {"threshold": 400, "eager_service_rate": 2}],
)
def test_the_states_give_the_exact_means(inputs):
    listed, exact = solve("distribution", **inputs), solve("exact", **inputs)
    table = states(listed)
    assert listed["unlisted_probability"] <= 1e-12
    assert table["probability"].sum() + listed["unlisted_probability"] == pytest.approx(1, abs=1e-13)
    assert table["probability"] @ table["tolerant"] == pytest.approx(exact["mean_number"], rel=1e-9)
    # Little's law for the admitted eager jobs.
    admitted = 0.4 * listed.inputs["eager_service_rate"] * (1 - exact["blocking_probability"])
    present = admitted * exact.get("mean_eager_sojourn", 0)
    assert table["probability"] @ table["eager"] == pytest.approx(present, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("using", ["formula", "exact"])
def test_with_every_eager_job_refused_the_queue_is_geometric(using):
    listed = solve("distribution", using=using, threshold=0, left_out=1e-3)
    table = states(listed)
    assert np.bincount(table["tolerant"], table["probability"]) == pytest.approx(0.5 ** np.arange(1, 11))
    assert listed["unlisted_probability"] == pytest.approx(0.5**10)


@pytest.mark.parametrize(("using", "counts"), [("formula", 600), ("exact", 100)])
def test_a_table_that_is_cut_short_says_so(using, counts):
    listed = solve("distribution", using=using, threshold=0, tolerant_arrival_rate=7.992, most_states=600)
    assert len(states(listed)["probability"]) == 600
    assert listed["unlisted_probability"] == pytest.approx(0.999**counts)
    assert "Raise most_states" in listed.warnings[-1]
