import numpy as np
import pytest
from scipy.stats import poisson

from waitfront import catalog, erlang
from waitfront.core.errors import Invalid, TooLarge, Unstable
from waitfront.core.results import rows

PATIENCES = [None, 0, 120]
TARGET = {"max_occupancy": 0.85}
DECIDING = ("design", "design_without_headroom", "auto", "sensitivity", "stress")
# `transient` takes the laws, and refuses them where it cannot follow them.
ANALYTIC = [
    name
    for name in catalog.MODELS["erlang"].methods
    if name not in ("simulate", "events", "transient", "stress_case", *DECIDING)
]


class Everything(erlang.DesignParams, erlang.SimulationParams):
    pass


@pytest.mark.parametrize("patience", PATIENCES)
@pytest.mark.parametrize(
    ("method", "varied", "table", "source"),
    [
        ("by_servers", "servers", "exact", erlang.exact),
        ("by_servers", "servers", "limit", erlang.formula),
        ("by_arrival_rate", "arrival_rate", "exact", erlang.exact),
    ],
)
def test_a_curves_row_is_the_answer_at_that_setting(patience, method, varied, table, source):
    curve = catalog.solve("erlang", method, mean_patience=patience, **TARGET).tables[table]
    assert getattr(erlang.Params(), varied) in curve[varied]
    for row in rows(curve)[::7]:
        expected = dict(source(mean_patience=patience, **{varied: row[varied]}))
        assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-9)


def test_the_curves_reach_the_answer_however_far_it_is():
    by_servers = erlang.by_servers(max_occupancy=0.1, shrinkage=0.5)
    assert by_servers["servers"] == 480
    assert {row["servers"]: row["scheduled"] for row in rows(by_servers.tables["exact"])}[480] == 960
    by_rate = erlang.by_arrival_rate(max_occupancy=0.1)
    assert by_rate["max_load"] == pytest.approx(5.5)
    assert by_rate["max_arrival_rate"] in by_rate.tables["exact"]["arrival_rate"]
    assert by_rate.diagnostics["spare_share"] == pytest.approx(5.5 / 48 - 1)


def test_an_impossible_target_leaves_the_curve_and_says_why():
    curves = erlang.by_servers(min_service_level=1, servers=40)
    assert "servers" not in curves and "No number of servers" in curves.warnings[0]
    assert curves.tables["exact"]["servers"][0] == curves.diagnostics["fewest_stable"] == 49


def test_heavy_traffic_gives_the_textbook_values_for_two_servers():
    curves = erlang.heavy_traffic(servers=2, arrival_rate=3, mean_service=1)
    assert dict(curves) == pytest.approx({"erlang_b": 4.5 / 8.5, "erlang_c": 1})
    load = np.array(curves.tables["waiting"]["load_per_server"])
    assert curves.tables["waiting"]["erlang_c"] == pytest.approx(2 * load**2 / (1 + load))
    load = 2 * np.array(curves.tables["loss"]["load_per_server"])
    assert load[-1] == 4
    assert curves.tables["loss"]["erlang_b"] == pytest.approx(load**2 / (2 + 2 * load + load**2))


@pytest.mark.parametrize("patience", PATIENCES)
def test_the_exact_curves_close_in_on_the_limit(patience):
    table = erlang.accuracy(mean_patience=patience).tables["convergence"]
    column = "scaled_probability" if patience == 0 else "all_busy_probability"
    *exact, limit = np.reshape(table[column], (4, -1))
    gaps = np.abs(exact - limit).max(axis=1)
    assert gaps[0] > gaps[1] > 2 * gaps[2]


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"mean_patience": 0, "servers": 30},
        {"mean_patience": 600, "servers": 20},
        {"arrival_rate": 0},
        {"arrival_rate": 0.001, "servers": 10**6},
        {"arrival_rate": 41.6, "servers": 10_000},
    ],
    ids=str,
)
def test_the_distribution_gives_the_exact_metrics(inputs):
    params = erlang.Params(**inputs)
    number, chance = map(np.array, erlang.distribution(params).tables["states"].values())
    exact = erlang.exact(params)
    assert chance.sum() == pytest.approx(1, abs=1e-9)
    assert chance[number >= params.servers].sum() == pytest.approx(exact["all_busy_probability"], rel=1e-8)
    assert chance @ np.maximum(number - params.servers, 0) == pytest.approx(exact["mean_queue"], rel=1e-8)
    assert chance @ np.minimum(number, params.servers) == pytest.approx(exact["mean_busy"], rel=1e-8)


def test_with_patience_as_long_as_service_the_number_present_is_poisson():
    states = erlang.distribution(mean_patience=240).tables["states"]
    assert states["probability"] == pytest.approx(poisson.pmf(states["number"], 48), rel=1e-9)
    for row in rows(erlang.accuracy(mean_patience=240).tables["density"]):
        assert row["exact"] is None or row["exact"] == pytest.approx(poisson.pmf(row["number"], 48))


def test_a_distribution_that_is_endless_or_too_long_is_refused():
    with pytest.raises(Unstable):
        erlang.distribution(servers=48)
    with pytest.raises(TooLarge, match="300,000 rows"):
        erlang.distribution(servers=1, arrival_rate=0.999999, mean_service=1)


@pytest.mark.parametrize("method", ANALYTIC)
def test_a_law_is_never_dropped_in_silence_and_every_metric_is_declared(method):
    plain = catalog.answer("erlang", method, Everything(**TARGET))
    assert not plain.warnings and plain.metrics.keys() <= catalog.MODELS["erlang"].metrics.keys()
    for name in ("service_scv", "patience_scv"):
        with pytest.raises(Invalid, match="The method simulate takes it"):
            catalog.answer("erlang", method, Everything(**TARGET, **{name: 10}))
        with pytest.raises(Invalid, match="The method simulate takes it"):
            catalog.solve("erlang", method, **{name: 10})


@pytest.mark.parametrize("method", DECIDING)
def test_a_method_that_judges_targets_simulates_a_law_that_the_formulas_would_ignore(method):
    traffic = {"arrival_rate": 0.02, "mean_patience": 120, "min_service_level": 0.8}
    traffic |= {} if method.startswith(("design", "stress")) else {"servers": 7}
    plain = catalog.solve("erlang", method, **traffic)
    assert plain.kind == "exact" and plain.metrics.keys() <= catalog.MODELS["erlang"].metrics.keys()
    for name in ("service_scv", "patience_scv"):
        varied = catalog.solve("erlang", method, **traffic, **{name: 0.25})
        assert varied.kind == "estimate" and "ignores" not in " ".join(varied.warnings)
