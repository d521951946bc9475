"""The design of a single server with no targets: find the limit with the lowest average time to finish."""

from contextlib import suppress

from ...core import Invalid, significant
from ...decide.decision import Findings
from ...decide.trials import Trial
from . import exact, formula
from .design_params import TARGETS, DesignParams
from .limits import curve_end
from .params import LARGEST_LIMIT, SLIDER_REACH
from .search import NEAR, Search, ample_limit, gain_over_peak, search, search_end
from .speed import has_curve, limit_landmarks, peak, stable_limits


def applies(params: DesignParams) -> bool:
    has_target = any(getattr(params, name) is not None for name in TARGETS)
    if params.is_service or has_target or params.max_replicas:
        return False
    if params.using == "exact":
        return formula.covers(params) or _first_search_params(params).using == "exact"
    return params.using == "formula"


def best_limit(params: DesignParams) -> int | None:
    """The limit with the lowest average time to finish, or None if having no limit is best."""
    _, found = _searched(params)
    is_endless = _is_best_the_last_tried(params, found) and not peak(params) and found.trend == "helps"
    return None if is_endless and not params.limit else found.best


def findings(params: DesignParams, best: Trial) -> Findings:
    """What to report with the best limit: the near-best and stable ranges, remarks and alternatives."""
    question, found = _searched(params)
    last = found.limits[-1]
    of_the_curve = limit_landmarks(params)
    values = {**found.landmarks(), "best_limit": best.setting["limit"], **of_the_curve}
    remarks, warnings = _remarks(question, found), []
    if question.using != params.using:
        remarks.append("The exact method cannot compare these limits, so the paper’s approximation did.")
    if best.setting["limit"] is None:
        ample = ample_limit(question, found, best.value("mean_response"))
        values |= {"near_best_from": ample, "near_best_to": None}
        warnings.append(
            "Having no limit is best, since every larger limit is faster, so best_limit has no value. "
            f"A limit of {'about ' if ample > last else ''}{ample:,} comes within {NEAR:.0%} of that."
        )
    elif _is_best_the_last_tried(params, found):
        remarks.append(
            f"The best limit is the largest that was tried, {last:,}; a larger one may be better."
            if peak(params) or found.trend != "helps"
            else f"A limit of {last:,} is only the largest that was allowed; larger ones are better."
        )
    if of_the_curve["stable_to"] is None:
        warnings.append("stable_to has no value: no limit is too large to be stable.")
    if peak(params) is None:
        warnings.append("throughput_peak has no value: throughput never falls as concurrency grows.")
    rivals = {
        "The most throughput": peak(params) or best.setting["limit"],
        "One at a time": 1,
        f"The smallest limit within {NEAR:.0%} of the best": values["near_best_from"],
        "All at once": None,
    }
    return Findings(
        values,
        {"searched_to": last, "more_concurrency": found.trend},
        remarks,
        alternatives={name: {**best.setting, "limit": limit} for name, limit in rivals.items()},
        warnings=warnings,
    )


def _is_best_the_last_tried(params: DesignParams, found: Search) -> bool:
    return found.best == found.limits[-1] < stable_limits(params)[-1]


def _first_search_params(params: DesignParams) -> DesignParams:
    """The first search's inputs. If it can, it ends where `over_limits` does, to share a cached search."""
    if params.limit:
        return _search_params(params, params.limit)
    stable = stable_limits(params)
    if stable and (as_the_curve := _search_params(params, curve_end(params, stable))).using == params.using:
        return as_the_curve
    return _search_params(params, search_end(params, SLIDER_REACH))


def _searched(params: DesignParams) -> tuple[DesignParams, Search]:
    """The final search's inputs and result. With a peak and no `limit`, it widens until past the best."""
    found = search(question := _first_search_params(params))
    while not params.limit and peak(params) and _is_best_the_last_tried(params, found):
        found = search(question := _search_params(question, min(2 * found.best, LARGEST_LIMIT)))
    return question, found


def _search_params(params: DesignParams, end: int | None) -> DesignParams:
    """Inputs for a search up to the limit `end`. They use the formula if the exact method cannot do it."""
    using = "formula"
    with suppress(Invalid):
        if min(end or 0, stable_limits(params).stop - 1) <= exact.largest_limit(params):
            using = params.using
    return params.replace(limit=end, using=using)


def _remarks(params: DesignParams, found: Search) -> list[str]:
    remarks, last = [], found.limits[-1]
    if not has_curve(params) and last > 1:
        remarks.append(f"From a limit of 1 to {last:,}, more concurrency {found.trend}.")
    if gain := gain_over_peak(params, found):
        remarks.append(
            f"The best limit is not the throughput peak: throughput peaks at {peak(params):,}, "
            f"but a limit of {found.best:,} takes {significant(100 * gain, 2)}% less time."
        )
    return remarks + (formula.ignored_laws(params) if params.using == "formula" else [])
