import numpy as np
import pytest

from waitfront import catalog, cell
from waitfront.core.results import rows

LARGE = {"setup_rate": 7000, "handover_rate": 3000}
TARGETS = {"max_setup_drop": 0.02, "max_handover_drop": 0.01}
MODEL = catalog.MODELS["cell"]


@pytest.mark.parametrize(
    ("curves", "setting"),
    [
        (cell.by_servers, lambda row: {"servers": row["servers"]}),
        (cell.by_load, lambda row: {"setup_rate": 0.7 * row["load"], "handover_rate": 0.3 * row["load"]}),
        (cell.by_priority, lambda row: {"handover_retry_rate": row["priority"]}),
    ],
)
def test_a_curves_row_is_the_answer_at_that_setting(curves, setting):
    for table, source in (("exact", cell.exact), ("limit", cell.formula)):
        for row in (rows(curves().tables[table])[at] for at in (0, 3, -1)):
            expected = dict(source(**setting(row)))
            assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-6)


def test_growth_is_the_answer_with_a_tenth_more_traffic():
    busier = cell.exact(setup_rate=77, handover_rate=33)["handover_drop_probability"]
    assert cell.by_load().tables["growth"]["handover_drop_probability"][1] == pytest.approx(busier)


def test_what_would_be_slow_is_answered_by_the_limit_and_says_so(monkeypatch):
    monkeypatch.setattr("waitfront.models.cell.exact.stationary", None)
    curves = cell.by_servers(**LARGE, servers=10_050)
    assert curves.kind == "limit" and curves.warnings and not curves.tables["exact"]["servers"]
    design = cell.quick_design(**LARGE, **TARGETS)
    assert design.kind == "limit" and design.warnings and design["servers"] == design["limit_servers"]


def test_a_quick_design_is_the_exact_one():
    assert dict(cell.quick_design(**TARGETS)) == dict(cell.design(**TARGETS))


@pytest.mark.parametrize(
    "inputs", [{}, {"servers": 40}, {"servers": 1, "setup_rate": 0}, {"setup_rate": 0, "handover_rate": 0}]
)
def test_the_distribution_gives_the_exact_metrics(inputs):
    states = {name: np.array(cells) for name, cells in cell.distribution(**inputs).tables["states"].items()}
    chance, exact = states["probability"], cell.exact(**inputs)
    assert chance.sum() == pytest.approx(1, abs=1e-10)
    # `exact` has the mean number busy from the drop rates, not from the states.
    for count in ("busy", "setups_waiting", "handovers_waiting"):
        assert chance @ states[count] == pytest.approx(exact[f"mean_{count}"], rel=1e-7)


class Everything(cell.DesignParams, cell.SimulationParams):
    pass


@pytest.mark.parametrize("method", [name for name in MODEL.methods if name not in ("simulate", "events")])
def test_every_method_takes_the_whole_cell_and_declares_its_metrics(method):
    way = MODEL.methods[method]
    assert set(MODEL.system) <= {*way.params.model_fields, *way.varies}
    answer = catalog.answer("cell", method, Everything(**TARGETS))
    assert answer.kind != "approximation" and answer.metrics.keys() <= MODEL.metrics.keys()
