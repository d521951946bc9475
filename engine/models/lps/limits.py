"""The method `over_limits`: the averages at every limit, and the best, fastest and stable limits."""

from functools import partial

import numpy as np

from ...core import Kind, Result, make_result
from ...model import Ask
from . import exact, formula
from .accuracy import if_covered
from .design_params import DesignParams
from .means import metrics
from .overload import require_only
from .params import LARGEST_LIMIT, SLIDER_REACH, LpsParams
from .search import NEAR, ample_limit, gain_over_peak, search, search_end
from .speed import capacity, has_curve, landmarks, peak, require_stable, stable_limits


def over_limits(params: LpsParams, ask: Ask) -> Result:
    """`tables["exact"]` and `tables["formula"]`, where they apply, have `limit` and each mean metric.

    The search goes to `diagnostics["searched_to"]` whatever `limit` is, so it is kept while only that moves;
    the formula's table goes on to `limit`. The metrics are by the exact chain if it has a table, and one that
    does not apply is left out. Raises `Unstable` only if no limit is stable.
    """
    require_only(params, "The method over_limits")
    if not (stable := stable_limits(params)):
        require_stable(params.replace(limit=LARGEST_LIMIT))
    end = curve_end(params, stable)
    question, warnings = params.to(DesignParams, limit=end), list[str]()
    approximate = if_covered(lambda: search(question.replace(using="formula")), warnings)
    # Towards its largest limit the chain takes seconds, which is too slow for a slider.
    quick = end <= (if_covered(lambda: exact.largest_limit(question), warnings) or 0) / 2
    solved = if_covered(partial(search, question), warnings) if quick or not approximate else None

    tables = {}
    if solved:
        tables["exact"] = {"limit": solved.limits} | metrics(params, solved.means)
    if approximate:
        limits, means = approximate.limits, approximate.means
        if (last := min(params.limit or 1, stable[-1])) > end:
            limits = sorted({*limits, *np.geomspace(end, last, 30).round().astype(int).tolist()})
            means = formula.against_limit(params, limits)
        tables["formula"] = {"limit": limits} | metrics(params, means)
        warnings += formula.ignored_laws(params)

    values, facts = landmarks(params)
    facts |= {"searched_to": end, "near": NEAR, "unlimited_is_exact": params.is_poisson}
    no_limit = params.replace(limit=None, percentiles=False)
    if params.load < capacity(no_limit) * (1 - 1e-9) and (
        shared := if_covered(partial(ask, "formula", no_limit), [])
    ):
        values["unlimited_response"] = shared["mean_response"]
    if found := solved or approximate:
        values |= found.landmarks() | {"least_response": found.responses.min() * params.mean_service}
        if gain := gain_over_peak(question, found):
            values["gain_over_peak"] = gain
        # It has no best limit if one beyond the search may do as well.
        has_best = found.limits[-1] == stable[-1] or found.trend in ("hurts", "helps, then hurts")
        facts |= {"more_concurrency": found.trend, "has_best": has_best}
        if found.trend == "helps" and params.is_poisson and "unlimited_response" in values:
            values["ample_limit"] = ample_limit(question, found, values["unlimited_response"])
    kind: Kind = "exact" if solved else "approximation"
    return make_result("lps", "over_limits", kind, params, values, facts, warnings, tables)


def curve_end(params: LpsParams, stable: range) -> int:
    """As far as the slider goes, and well past a speed curve's peak and its first stable limit."""
    wide = max(2 * (peak(params) or 0), 4 * stable[0]) if has_curve(params) else 0
    return search_end(params, min(max(SLIDER_REACH, wide), stable[-1]))
