"""The means as the load grows: at one limit, and along the paper's path on which the limit grows too."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ...core import Kind, Result, Table, make_result
from ...core.curves import curve
from ...model import Ask
from . import formula
from .design_params import EstimateParams
from .means import metrics
from .overload import collapse_warnings, is_plain
from .params import AnyLoadParams, LpsParams, RegimeParams
from .speed import capacity, require_stable

_FINE = np.concatenate([np.linspace(0, 0.9, 46), np.linspace(0.905, 0.995, 19)])
_COARSE = [each / 100 for each in (2, *range(10, 60, 10), *range(60, 81, 5), 84, 87, 90, 93, 95, 97, 98, 99)]
_SIMULATED = (0.1, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95)
_LARGEST_LOAD = 1e6
_LARGEST_EXACT = 60  # a curve of chains with more places would hold up a slider
_REGIME_ENDS = 100


def heavy_traffic(params: AnyLoadParams) -> Result:
    """The formula at every load up to saturation. `tables["formula"]` has `load` and each mean metric."""
    queue = params.to(LpsParams)
    loads = min(_positive_capacity(queue), _LARGEST_LOAD) * _FINE
    tables = {"formula": {"load": loads} | metrics(queue, formula.against_load(queue, loads), loads)}
    warnings = formula.ignored_laws(queue)
    return make_result("lps", "heavy_traffic", "approximation", params, {}, {}, warnings, tables)


def over_loads(params: LpsParams, ask: Ask) -> Result:
    """`tables["exact"]` and `tables["formula"]`, where they apply, have `load`, `share` and each mean metric.

    `share` is of `diagnostics["highest_load"]`: the `capacity`, or twice the load if nothing saturates.
    For a service that neither method takes, `tables["simulated"]` stands in their place.
    """
    most = _positive_capacity(params)
    top = min(most if most < math.inf else max(2 * params.load, 1), _LARGEST_LOAD)
    quick = params.limit <= _LARGEST_EXACT if params.limit else params.is_poisson
    path = [params.replace(load=top * share, percentiles=False) for share in _COARSE]
    tables, warnings = _curves_by_method(
        path, {"load": [each.load for each in path], "share": _COARSE}, ask, quick
    )
    warnings += [] if quick else [f"The exact curves are drawn for limits up to {_LARGEST_EXACT}."]
    if not tables and not is_plain(params):
        tables, warnings = {"simulated": _simulated(params, top, ask)}, []
    warnings += collapse_warnings(params)
    values = {"capacity": most} if most <= top else {}
    kind: Kind = "exact" if "exact" in tables else "estimate" if "simulated" in tables else "approximation"
    return make_result("lps", "over_loads", kind, params, values, {"highest_load": top}, warnings, tables)


def regime(params: RegimeParams, ask: Ask) -> Result:
    """Limits K up to 100 at load 1 − slack/K, where the formula becomes exact; times in mean job sizes.

    `tables["exact"]` and `tables["formula"]` have `limit`, `load`, each mean metric and `scaled_response`,
    the mean response over K. `tables["errors"]` has the size of the formula's relative error at each `limit`.
    """
    spread = np.geomspace(math.floor(1.25 * params.slack) + 1, _REGIME_ENDS, 10)
    limits = np.unique(spread.round()).astype(int).tolist()
    path = [params.to(LpsParams, limit=k, load=1 - params.slack / k, percentiles=False) for k in limits]
    tables, warnings = _curves_by_method(path, {"limit": limits, "load": [each.load for each in path]}, ask)
    for table in tables.values():
        table["scaled_response"] = np.divide(table["mean_response"], table["limit"]).tolist()
    if (solved := tables.get("exact")) and solved["limit"] == limits:
        tables["errors"] = {"limit": limits} | {
            name: np.abs(np.divide(tables["formula"][name], np.maximum(solved[name], 1e-300)) - 1).tolist()
            for name in ("delay_probability", "mean_response")
        }
    kind: Kind = "exact" if solved else "approximation"
    return make_result("lps", "regime", kind, params, {}, {}, warnings, tables)


def _simulated(params: LpsParams, top: float, ask: Ask) -> Table:
    """Simulate a few loads up to `top`, with the same random numbers at each."""
    run = params.to(EstimateParams, percentiles=False, jobs=300_000)
    loads = [top * each for each in _SIMULATED]
    places = {"load": loads, "share": _SIMULATED}
    table, _ = curve(partial(ask, "estimate"), (run.replace(load=load) for load in loads), places)
    return table or {name: [] for name in places}


def _positive_capacity(params: LpsParams) -> float:
    if not (most := capacity(params)):
        require_stable(params.replace(load=params.load or 1))
    return most


def _curves_by_method(
    path: Sequence[LpsParams], places: Table, ask: Ask, with_exact: bool = True
) -> tuple[dict[str, Table], list[str]]:
    """A table for each method that covers any of the path, and warnings."""
    tables, warnings = dict[str, Table](), list[str]()
    for method in ("formula", "exact") if with_exact else ("formula",):
        table, reasons = curve(partial(ask, method), path, places)
        tables |= {method: table} if table else {}
        warnings += [each for each in reasons if each not in warnings]
    return tables, warnings + (formula.ignored_laws(path[0]) if "formula" in tables else [])
