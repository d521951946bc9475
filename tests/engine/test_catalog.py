import subprocess
import sys

import pytest

import waitfront
from waitfront import shared_server


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("eager_load", -1),
        ("eager_load", float("nan")),
        ("eager_load", float("inf")),
        ("eager_load", "heavy"),
        ("eager_load", None),
        ("eager_places", True),
        ("eager_places", 2.5),
        ("threshold", 10**400),
        ("sharing", "fifo"),
        ("treshold", 3),
        ("self", 3),
    ],
)
def test_a_bad_input_is_refused_by_name(name, value):
    with pytest.raises(waitfront.Invalid, match=name) as caught:
        waitfront.solve("shared_server", "formula", **{name: value})
    assert (caught.value.code, caught.value.fields) == ("invalid", [name])


def test_parameter_objects_are_validated_however_they_are_built():
    with pytest.raises(waitfront.Invalid, match="from 0 to 1,000,000, or none; got -1"):
        shared_server.Params(threshold=-1)
    with pytest.raises(waitfront.Invalid):
        shared_server.Params().replace(threshold=-1)


@pytest.mark.parametrize(("model", "method"), [("nothing", "exact"), ("shared_server", "guess")])
def test_an_unknown_question_lists_the_choices(model, method):
    with pytest.raises(waitfront.NotFound, match="choose from"):
        waitfront.solve(model, method)


def test_typed_functions_give_what_solve_gives():
    assert shared_server.exact(shared_server.Params(threshold=4)) == waitfront.solve(
        "shared_server", "exact", threshold=4
    )


def test_editing_a_result_does_not_spoil_the_cache():
    waitfront.solve("shared_server", "formula").metrics.clear()
    assert waitfront.solve("shared_server", "formula")["mean_number"] == pytest.approx(1.524963, abs=5e-7)


@pytest.mark.parametrize(
    ("module", "absent"), [("waitfront", "dash"), ("waitfront.dashboard.server", "numba")]
)
def test_heavy_packages_load_only_where_they_are_needed(module, absent):
    subprocess.run(
        [sys.executable, "-c", f"import sys, {module}; assert {absent!r} not in sys.modules"], check=True
    )
