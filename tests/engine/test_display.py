import subprocess
import sys
from dataclasses import replace

import pytest

import waitfront
from waitfront.core.results import Estimate, Result

RESULT = Result(
    "erlang",
    "simulate",
    "estimate",
    {},
    {"service_level": Estimate(0.8, 0.79, 0.81), "mean_wait": Estimate(12), "occupancy": None},
    warnings=["<script>&"],
    tables={"<t>": {"<c>": ["<b>", *range(9)]}},
)


def test_a_result_shows_labels_units_intervals_and_warnings_as_text():
    waitfront.erlang.exact()  # which declares the model
    html = RESULT._repr_html_()
    assert "Jobs answered in time</td><td>service_level</td><td>80.00%</td><td>79.00% to 81.00%" in html
    assert "Average wait (time units)" in html and "occupancy</td><td>–" in html
    assert "&lt;script&gt;&amp;" in html and "10 rows, the first 5 shown" in html
    assert not any(tag in html for tag in ("<script>", "<t>", "<c>", "<b>"))
    assert "12.00\N{NO-BREAK SPACE}s" in replace(RESULT, diagnostics={"time_unit": "s"})._repr_html_()


def test_a_table_is_a_frame_and_a_wrong_name_lists_the_right_ones():
    result = replace(RESULT, tables={"curve": {"x": [1, 2.5], "y": [None, None]}})
    assert result.frame().rows() == result.frame("curve").rows() == [(1, None), (2.5, None)]
    with pytest.raises(waitfront.NotFound, match="Choose from curve"):
        result.frame("curves")


@pytest.mark.slow
def test_importing_the_library_loads_no_frames_or_figures():
    code = "import sys, waitfront; print({'polars', 'plotly', 'dash', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
    assert set(waitfront.__all__) <= set(dir(waitfront))
