"""The average time to finish at each limit of one server, on a grid that is refined around the best."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from ...core import TooLarge
from ...numerics.arrays import Floats
from . import exact, formula
from .design_params import DesignParams
from .means import Means
from .params import LARGEST_LIMIT, LpsParams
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
        """The best limit; of those that tie, the smallest."""
        return self.within(_TIE)[0]

    def within(self, margin: float) -> range:
        """The limits from the first to the last whose response is within `margin` of the least."""
        good = np.flatnonzero(self.responses <= self.responses.min() * (1 + margin))
        return range(self.limits[good[0]], self.limits[good[-1]] + 1)

    def landmarks(self) -> dict[str, float]:
        near = self.within(NEAR)
        return {"best_limit": self.best, "near_best_from": near[0], "near_best_to": near[-1]}

    @property
    def trend(self) -> Trend:
        """What more concurrency does to the mean response, over the limits tried."""
        tied = self.within(1000 * _TIE)
        if self.limits[0] in tied:
            return "makes no difference" if self.limits[-1] in tied else "hurts"
        return "helps" if self.limits[-1] in tied else "helps, then hurts"


def search(params: DesignParams) -> Search:
    """Try the stable limits up to `limit`. Times are in mean job sizes, so one search serves every size."""
    return _search(params.to(LpsParams, mean_service=1, percentiles=False), params.using)


def search_end(params: LpsParams, least: int) -> int:
    """The limit, `least` or more, to which a search must go to pass the best. It is found by formula."""
    if not (stable := stable_limits(params)):
        return least
    end = max(least, stable[0] + stable[0] // 2)
    quick = params.to(DesignParams, arrival_scv=1, arrival_law=None, using="formula")
    # If the speed never falls and sizes vary at least as exponential ones do, a larger limit is never worse.
    has_best = has_curve(params) and (peak(params) or params.service_scv < 1)
    while has_best and end < stable[-1]:
        if search(quick.replace(limit=end)).best < end:
            break
        end += end // 2 + 1
    return min(end, stable[-1])


def ample_limit(params: DesignParams, found: Search, unlimited: float) -> int:
    """The smallest limit within `NEAR` of having no limit. The formula finds one beyond the search."""
    near = np.flatnonzero(found.responses * params.mean_service <= (1 + NEAR) * unlimited)
    if len(near):
        return found.limits[near[0]]
    beyond = params.replace(limit=None, using="formula")
    if has_curve(params):
        beyond = beyond.replace(
            limit=min(100 * found.limits[-1], LARGEST_LIMIT), arrival_scv=1, arrival_law=None
        )
    return max(search(beyond).within(NEAR)[0], found.limits[-1] + 1)


def gain_over_peak(params: LpsParams, found: Search) -> float | None:
    """The share of response time that the best limit saves over the throughput peak's, or None if none."""
    fastest = peak(params)
    if fastest not in found.limits or fastest in found.within(_TIE):
        return None
    return float(1 - found.responses.min() / found.responses[found.limits.index(fastest)])


@lru_cache(maxsize=64)
def _search(params: LpsParams, using: str) -> Search:
    limits = candidates(params, using)
    against_limit = exact.against_limit if using == "exact" else formula.against_limit
    wanted = {*limits[:_EVERY_LIMIT], limits[-1]}
    wanted |= {limit for limit in [peak(params) or 0] if limit in limits}
    if len(limits) > _EVERY_LIMIT:
        wanted |= set(np.geomspace(limits[_EVERY_LIMIT], limits[-1], _GRID).round().astype(int).tolist())
    rows: dict[int, tuple[float, ...]] = {}
    while new := sorted(wanted - rows.keys()):
        rows |= zip(new, zip(*against_limit(params, new), strict=True), strict=True)
        found = Search(sorted(rows), Means(*np.array([rows[limit] for limit in sorted(rows)]).T))
        near = found.within(NEAR)
        for limit, side in ((found.best, -1), (found.best, 1), (near[0], -1), (near[-1], 1)):
            if 0 <= (place := found.limits.index(limit) + side) < len(found.limits):
                wanted |= set(np.linspace(limit, found.limits[place], 5).round().astype(int).tolist())
    return found


def candidates(params: LpsParams, using: str) -> range:
    """The stable limits up to `limit`. It refuses if the method cannot go so far."""
    most = exact.largest_limit(params) if using == "exact" else LARGEST_LIMIT
    stable = stable_limits(params)
    if not stable or stable[0] > (params.limit or LARGEST_LIMIT):
        require_stable(params.replace(limit=params.limit or LARGEST_LIMIT))
    last = min(params.limit or max(most, stable[0]), stable[-1])
    if last > most:
        raise TooLarge(
            f"Here the exact method can try limits up to {most:,}, but this search goes to {last:,}. "
            "Lower the limit, or set using to formula.",
            ["limit", "using"],
        )
    return range(stable[0], last + 1)
