"""The limit with the least mean response, the limits that are nearly as good, and those that are stable."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from ...errors import TooLarge, WaitfrontError
from ...numerics.arrays import Floats
from ...results import Kind, Result, make_result
from . import exact, formula
from .design_params import DesignParams
from .means import Means, metrics
from .params import LARGEST_LIMIT
from .speed import has_curve, peak, require_stable, stable_limits

NEAR = 0.05
_TIE = 1e-9
_EVERY_LIMIT = 64  # this many stable limits are all tried; beyond them a grid is refined where it matters
_GRID = 12

Trend = Literal["helps", "hurts", "makes no difference", "helps, then hurts"]


@dataclass(frozen=True)
class Search:
    """The limits tried, in rising order, with their means."""

    limits: list[int]
    means: Means

    @property
    def responses(self) -> Floats:
        return self.means.wait + self.means.in_service

    @property
    def best(self) -> int:
        """Of limits that tie, the smallest."""
        return self.within(_TIE)[0]

    def within(self, margin: float) -> range:
        """From the first to the last limit whose response is within `margin` of the least."""
        good = np.flatnonzero(self.responses <= self.responses.min() * (1 + margin))
        return range(self.limits[good[0]], self.limits[good[-1]] + 1)

    def at(self, limit: int) -> Means:
        return Means(*(float(values[self.limits.index(limit)]) for values in self.means))

    @property
    def trend(self) -> Trend:
        """What more concurrency does to the mean response, over the limits tried."""
        tied = self.within(1000 * _TIE)
        if self.limits[0] in tied:
            return "makes no difference" if self.limits[-1] in tied else "hurts"
        return "helps" if self.limits[-1] in tied else "helps, then hurts"


def design(params: DesignParams) -> Result:
    """The metrics at the best limit up to `limit`, with the ranges around it."""
    found, stable, fastest = search(params), stable_limits(params), peak(params)
    near = found.within(NEAR)
    values = {
        "best_limit": found.best,
        "near_best_from": near[0],
        "near_best_to": near[-1],
        "stable_from": stable[0],
        "stable_to": stable[-1] if stable[-1] < LARGEST_LIMIT else None,
        "throughput_peak": fastest,
    }
    kind: Kind = "exact" if params.using == "exact" else "approximation"
    diagnostics = {"searched_to": found.limits[-1], "more_concurrency": found.trend}
    values |= metrics(params, found.at(found.best))
    return make_result("lps", "design", kind, params, values, diagnostics, _remarks(params, found, stable))


def search(params: DesignParams) -> Search:
    """Try the stable limits up to `limit`. Times are in mean job sizes, so one search serves every size."""
    return _search(params.replace(mean_service=1, percentiles=False))


def search_cost(params: DesignParams) -> float:
    """About how many seconds `search` takes: a little for each limit tried, and the largest chain often."""
    if params.using == "formula":
        return 0.0
    try:
        candidates = _candidates(params)
    except WaitfrontError:
        return 0.0
    return 6e-4 * min(len(candidates), 2 * _EVERY_LIMIT) + 8 * exact.cost(
        params.replace(limit=candidates[-1])
    )


def gain_over_peak(params: DesignParams, found: Search) -> float | None:
    """By what share the best limit's response is below that at the throughput peak; None if it is not."""
    fastest = peak(params)
    if fastest not in found.limits or fastest in found.within(_TIE):
        return None
    return float(1 - found.responses.min() / found.responses[found.limits.index(fastest)])


@lru_cache(maxsize=64)
def _search(params: DesignParams) -> Search:
    candidates = _candidates(params)
    against_limit = exact.against_limit if params.using == "exact" else formula.against_limit
    wanted = {*candidates[:_EVERY_LIMIT], candidates[-1]}
    wanted |= {limit for limit in [peak(params) or 0] if limit in candidates}
    if len(candidates) > _EVERY_LIMIT:
        wanted |= set(
            np.geomspace(candidates[_EVERY_LIMIT], candidates[-1], _GRID).round().astype(int).tolist()
        )
    rows: dict[int, tuple[float, ...]] = {}
    while new := sorted(wanted - rows.keys()):
        rows |= zip(new, zip(*against_limit(params, new), strict=True), strict=True)
        found = Search(sorted(rows), Means(*np.array([rows[limit] for limit in sorted(rows)]).T))
        near = found.within(NEAR)
        for limit, side in ((found.best, -1), (found.best, 1), (near[0], -1), (near[-1], 1)):
            if 0 <= (place := found.limits.index(limit) + side) < len(found.limits):
                wanted |= set(np.linspace(limit, found.limits[place], 5).round().astype(int).tolist())
    return found


def _candidates(params: DesignParams) -> range:
    stable = stable_limits(params)
    if not stable or stable[0] > (params.limit or LARGEST_LIMIT):
        require_stable(params.replace(limit=params.limit or LARGEST_LIMIT))
    most = exact.largest_limit(params) if params.using == "exact" else LARGEST_LIMIT
    last = min(params.limit or max(most, stable[0]), stable[-1])
    if last > most:
        raise TooLarge(
            f"With these laws the exact chain can try limits up to {most:,}; this search goes to {last:,}. "
            "Lower the limit, or set using to formula.",
            ["limit", "using"],
        )
    return range(stable[0], last + 1)


def _remarks(params: DesignParams, found: Search, stable: range) -> list[str]:
    remarks, last = [], found.limits[-1]
    if not has_curve(params) and last > 1:
        remarks.append(f"From a limit of 1 to {last:,}, more concurrency {found.trend}.")
    if gain := gain_over_peak(params, found):
        remarks.append(
            f"The best limit is not the throughput peak: throughput peaks at {peak(params):,}, "
            f"but {found.best:,} answers {100 * gain:.2g}% faster."
        )
    if found.best == last < stable[-1]:
        remarks.append(f"The best limit is the largest that was tried, {last:,}; a larger one may be better.")
    if stable[-1] == LARGEST_LIMIT:
        remarks.append("stable_to has no value: no limit is too large to be stable.")
    if peak(params) is None:
        remarks.append("throughput_peak has no value: throughput never falls as concurrency grows.")
    return remarks + (formula.ignored_laws(params) if params.using == "formula" else [])
