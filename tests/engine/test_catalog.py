import subprocess
import sys
from dataclasses import replace

import pytest

import waitfront
from waitfront import Estimate, shared_server
from waitfront.catalog import MODELS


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


def test_a_result_is_a_read_only_mapping_of_the_metrics_that_have_a_value():
    result = replace(shared_server.exact(), metrics={"mean_number": Estimate(1.5), "mean_sojourn": None})
    assert "mean_number" in result and "mean_sojourn" not in result and "guess" not in result
    assert (dict(result), len(result)) == ({"mean_number": 1.5}, 1)
    with pytest.raises(TypeError):
        result["blocking_probability"] = 0


def test_an_ignored_input_keeps_the_value_but_is_named():
    plain = waitfront.erlang.exact()
    ignoring = waitfront.erlang.exact(waitfront.erlang.SimulationParams(redial_delay=10))
    assert (plain.kind, ignoring.kind, ignoring.metrics) == ("exact", "approximation", plain.metrics)
    assert "redial_delay = 10" in ignoring.warnings[-1] and "simulate" in ignoring.warnings[-1]
    assert (
        waitfront.erlang.exact(waitfront.erlang.SimulationParams(seed=5, service_law="exponential")) == plain
    )


def test_an_input_that_a_method_lacks_is_refused_naming_the_method_that_has_it():
    with pytest.raises(waitfront.Invalid, match="The method simulate takes it") as caught:
        waitfront.erlang.exact(service_scv=10)
    assert caught.value.fields == ["service_scv"]


@pytest.mark.parametrize(
    ("model", "method"), [(name, method) for name, model in MODELS.items() for method in model.methods]
)
def test_what_a_method_varies_or_ignores_is_an_input_of_the_system(model, method):
    way = MODELS[model].methods[method]
    assert {*way.varies, *way.ignores} <= set(MODELS[model].system)


def test_a_question_loads_only_its_own_model():
    script = (
        "import sys; from waitfront.cli.main import main; main(['solve', 'shared_server', 'formula']); "
        "assert not {'waitfront.models.cell', 'scipy.sparse', 'polars', 'numba'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_every_public_name_can_be_imported():
    assert [name for name in waitfront.__all__ if not hasattr(waitfront, name)] == []
