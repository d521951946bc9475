import numpy as np
import polars as pl
import pytest

import waitfront
from waitfront import Invalid, TooLarge, Unstable, sweep


def test_lists_ranges_and_arrays_are_crossed_and_single_values_are_not():
    frame = sweep("lps", "exact", load=np.array([0.2, 0.5]), limit=range(1, 4), service_scv=np.float64(1))
    assert frame.columns[:2] == ["load", "limit"] and "service_scv" not in frame.columns
    assert frame["limit"].to_list() == [1, 2, 3] * 2
    # With exponential sizes the limit does not matter: the response is 1/(1 − load).
    assert frame["mean_response"].to_list() == pytest.approx([1.25] * 3 + [2] * 3)


def test_a_setting_with_no_answer_spoils_only_its_row():
    frame = sweep("lps", "formula", load=[1.5, 0.5], limit=pl.Series([2, None]))
    assert frame["limit"].to_list() == [2, None] * 2
    assert frame["mean_response"].is_null().to_list() == [True, True, False, False]
    assert [error and error[:8] for error in frame["error"]] == ["unstable", "unstable", None, None]


def test_an_estimate_keeps_its_interval():
    frame = sweep("erlang", "simulate", seed=[1, 2], jobs=5000)
    alone = waitfront.erlang.simulate(seed=2, jobs=5000).metrics["mean_wait"]
    assert frame.select("mean_wait", "mean_wait_low", "mean_wait_high").row(1) == (
        alone.value,
        alone.low,
        alone.high,
    )


def test_an_input_that_is_a_list_is_crossed_only_as_a_list_of_lists():
    one, other = [1, 0.5, 0], [1, 0]
    lost = [
        waitfront.shared_server.formula(levels=each)["blocking_probability"] for each in (one, other, None)
    ]
    for single in (one, np.array(one), waitfront.shared_server.Params(levels=one).levels):
        assert sweep("shared_server", "formula", levels=single)["blocking_probability"].to_list() == lost[:1]
    frame = sweep("shared_server", "formula", levels=[one, other, None])
    assert frame["blocking_probability"].to_list() == lost
    assert frame["levels"].n_unique() == 3


@pytest.mark.parametrize(
    ("inputs", "refusal", "said"),
    [
        ({"load": [0.5, "x"]}, Invalid, "must be a number"),
        ({"lod": [0.5]}, Invalid, "Did you mean load"),
        ({"load": []}, Invalid, "at least one value"),
        ({"load": [1, 2]}, Unstable, "without end"),
        ({"limit": range(10**15)}, TooLarge, "Give limit fewer"),
        ({"limit": range(1, 201), "load": [0.5] * 100}, TooLarge, "20,000"),
    ],
)
def test_slips_are_refused(inputs, refusal, said):
    with pytest.raises(refusal, match=said):
        sweep("lps", "formula", **inputs)
