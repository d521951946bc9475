import numpy as np
import pytest

import waitfront
from waitfront import catalog, lps
from waitfront.core.results import rows

THRASHING = {"load": 2, "limit": 7, "service_scv": 19, "usl_contention": 0.1, "usl_coherency": 0.02}
LPS = catalog.MODELS["lps"]


@pytest.mark.slow
@pytest.mark.parametrize("method", [name for name in LPS.methods if name not in ("simulate", "events")])
def test_every_metric_is_declared(method):
    taken = LPS.methods[method].params.model_fields
    for inputs in (THRASHING, {"service_scv": 4}):
        result = waitfront.solve("lps", method, **{name: inputs[name] for name in inputs if name in taken})
        assert result.metrics.keys() <= LPS.metrics.keys()


@pytest.mark.parametrize("limit", [1, 10, None])
def test_exponential_sizes_give_the_geometric_law_at_any_limit(limit):
    states = lps.distribution(load=0.8, limit=limit).tables["states"]
    assert states["probability"] == pytest.approx(0.2 * 0.8 ** np.array(states["number"]), rel=1e-9)


@pytest.mark.parametrize(
    "inputs",
    [
        THRASHING,
        {"arrival_scv": 4, "service_scv": 0.5},
        {"load": 0.6, "limit": None, "arrival_scv": 0.5, "service_scv": 3},
        {"load": 3, "limit": None, "usl_contention": 0.2},
        {"load": 30, "limit": None, "usl_contention": 0},
        {"load": 0},
    ],
)
def test_the_distribution_has_the_exact_means(inputs):
    result, load = lps.distribution(**inputs), lps.Params(**inputs).load
    states, exact = result.tables["states"], lps.exact(**inputs)
    found = [np.dot(states[name], states["probability"]) for name in ("number", "in_service", "waiting")]
    times = [exact[name] for name in ("mean_response", "mean_time_in_service", "mean_wait")]
    assert found == pytest.approx(load * np.array(times), abs=1e-7)
    assert sum(states["probability"]) == pytest.approx(1, abs=1e-11)
    assert not result.warnings


def test_a_distribution_that_is_cut_short_says_so():
    result = lps.distribution(load=0.9999)
    assert result.diagnostics["left_out"] == pytest.approx(0.9999**50_000)
    assert "stops at 49,999 jobs" in result.warnings[0]


def test_jobs_of_size_zero_cannot_be_counted():
    with pytest.raises(waitfront.Invalid, match="size zero"):
        lps.distribution(service_law="h2star", service_scv=4)


def test_the_curve_over_limits_has_the_worked_example():
    curve = lps.over_limits(**THRASHING | {"limit": 30})
    responses = {row["limit"]: row["mean_response"] for row in rows(curve.tables["exact"])}
    assert list(responses) == list(range(3, 19))
    assert (responses[7], curve["least_response"]) == pytest.approx((2.8630, 2.4871), abs=5e-5)
    assert (curve["best_limit"], curve["throughput_peak"], curve.kind) == (10, 7, "exact")


def test_heavy_traffic_and_the_paper_give_figure_2():
    for result in (lps.heavy_traffic(limit=15, service_scv=9), lps.paper(exhibit="figure2")):
        curve = result.tables["formula"]
        found = np.interp([0.5, 0.7, 0.8, 0.9, 0.95], curve["load"], curve["mean_response"])
        assert found == pytest.approx([2.0002, 3.3966, 5.7037, 18.2356, 57.0633], abs=5e-5)


def test_the_formulas_error_is_measured_against_the_chain():
    errors = rows(lps.accuracy(load=0.7, limit=5, service_scv=19).tables["errors"])
    assert errors[0]["error"] == pytest.approx(8.38 / 7.35 - 1, abs=2e-3)
    assert errors[0]["misleading"]


@pytest.mark.parametrize(
    "method", ["formula", "accuracy", "tails", "over_limits", "over_loads", "heavy_traffic", "regime"]
)
def test_a_law_that_the_formula_ignores_is_named(method):
    result = waitfront.solve("lps", method, service_law="bimodal", service_scv=1)
    assert result.kind == "approximation"
    assert "ignores service_law = bimodal" in " ".join(result.warnings)


def test_auto_simulates_a_law_that_the_formula_would_ignore():
    """The timeout is never reached, so it is M/G/1, whose mean response is 1 + ρ(1 + SCV)/(2(1 − ρ))."""
    result = waitfront.solve(
        "lps", "auto", load=0.5, limit=1, timeout=1000, service_law="bimodal", service_scv=1
    )
    assert abs(result["mean_response"] - 2) < 4 * result.diagnostics["standard_errors"]["mean_response"]
    assert "ignores" not in " ".join(result.warnings)


def test_the_regime_names_the_speed_curve_that_it_ignores():
    assert "ignores usl_contention = 0.1" in lps.regime(lps.Params(usl_contention=0.1)).warnings[0]


@pytest.mark.slow
def test_bimodal_sizes_reproduce_table_2():
    paper = lps.paper(exhibit="table2")
    run = lps.simulate(**paper.diagnostics["cases"]["bimodal sizes"], jobs=20_000_000, percentiles=False)
    entries = [row for row in rows(paper.tables["entries"]) if row["case"] == "bimodal sizes"]
    assert len(entries) == 2
    for row in entries:
        error = np.hypot(run.diagnostics["standard_errors"][row["metric"]], row["printed_half_width"] / 1.96)
        assert abs(run[row["metric"]] - row["printed_simulation"]) < 4 * error
