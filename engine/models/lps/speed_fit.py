"""Fit the Universal Scalability Law to measured pairs of concurrency and throughput."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core import Estimate, Invalid, Result, in_brackets, make_result, rounded, significant
from ...numerics.arrays import Floats
from ...numerics.search import last_passing
from .params import LARGEST_LIMIT, MADE_UP_MEASUREMENTS, MOST_MEASURED, SpeedCurve, SpeedFitParams
from .speed import peak, speed

if TYPE_CHECKING:
    from ...readers.points import Points

_CONCURRENCIES = (0.001, LARGEST_LIMIT)
_THROUGHPUTS = (1e-9, 1e9)
_POOR_FIT = 0.08  # the root-mean-square miss, over the highest throughput
_POOR_POINT = 0.12  # the largest miss, likewise: the law cuts off the corner where the cores run out
_NEGLIGIBLE = 1e-7


def fit_speed(params: SpeedFitParams) -> Result:
    """The curve nearest to a load test. Tables `measured` and `fitted` have `concurrency`, `throughput`.

    It is least squares in throughput, with a lone job's throughput free, as in R's package usl.
    `diagnostics["fits"]` says whether the curve is near enough to use. `diagnostics["setting"]` has the
    inputs that describe the server: by that curve if it is, and otherwise by the measured `speeds`.
    """
    points = _points(params.measured)
    jobs, rates = points.concurrency, points.throughput
    shares = rates / rates.max()
    terms = np.column_stack([np.ones_like(jobs), jobs, jobs * (jobs - 1)])
    weights, squares = _least_squares(terms, jobs, shares)
    curve, lone_time = _curve(weights / rates.max())
    fastest, miss = peak(curve), math.sqrt(squares / len(jobs))
    bounds = _peak_interval(terms, jobs, shares, weights, squares) if fastest else None
    law = curve.model_dump(exclude={"speeds"}) | {"mean_service": lone_time}
    fits = miss <= _POOR_FIT and np.abs(_throughput(terms, jobs, weights) - shares).max() <= _POOR_POINT
    values = law | {
        "throughput_peak": Estimate(fastest, *bounds) if fastest and bounds else fastest,
        "worst_miss": float(np.abs(_throughput(terms, jobs, weights) / shares - 1).max()),
    }
    doubts = {
        "These measurements are a made-up example; give your own as measured.": (
            params.measured == MADE_UP_MEASUREMENTS
        ),
        f"The Universal Scalability Law fits these measurements poorly: it typically misses by {miss:.0%} of "
        "the highest throughput. The measured points, joined by lines, are used instead.": not fits,
        "The measurements stop short of a peak, so the curve beyond them is a guess.": (
            fits and (fastest or np.inf) > jobs.max()
        ),
        "The measurements also allow a curve with no peak.": bool(
            fits and bounds and bounds[1] == LARGEST_LIMIT
        ),
        "Three concurrencies cannot test a curve with three parameters; measure more.": len(set(jobs)) == 3,
    }
    smooth = np.geomspace(min(1, jobs.min()), 1.2 * jobs.max(), 120)
    tables = {
        "measured": {"concurrency": jobs, "throughput": rates},
        "fitted": {"concurrency": smooth, "throughput": speed(curve, smooth) / lone_time},
    }
    facts = {"fits": bool(fits), "typical_miss": miss, "reading": points.summary}
    facts["setting"] = law if fits else _joined_points(jobs, rates)
    warnings = [*(doubt for doubt, holds in doubts.items() if holds), *points.notes]
    return make_result("lps", "fit_speed", "approximation", params, values, facts, warnings, tables)


def _joined_points(jobs: Floats, rates: Floats) -> dict[str, Any]:
    """A speed curve through the averaged points. Below the lowest, each job is taken to run at full speed."""
    counts, which = np.unique(jobs, return_inverse=True)
    rates = np.bincount(which, rates) / np.bincount(which)
    alone = float(np.interp(1, [0, *counts], [0, *rates]))
    pairs = zip(counts.tolist(), (rates / alone).tolist(), strict=True)
    speeds = [[count, rounded(each, 4)] for count, each in pairs if 1 < count <= MOST_MEASURED]
    return {"speeds": [[1, 1], *speeds], "mean_service": 1 / alone}


def _points(text: str) -> "Points":
    from ...readers.points import pasted_points  # loads Polars

    try:
        points = pasted_points(text)
    except Invalid as refusal:
        raise _refusal(refusal.message.removesuffix(".")) from None
    for name, values, (low, high) in (
        ("concurrency", points.concurrency, _CONCURRENCIES),
        ("throughput", points.throughput, _THROUGHPUTS),
    ):
        if len(wrong := values[~((values >= low) & (values <= high))]):
            allowed = f"from {significant(low)} to {high:,.0f}"
            raise _refusal(f"a {name} must be {allowed}, not {significant(wrong[0])}")
    if (levels := len(set(points.concurrency))) < 3:
        raise _refusal(f"the fit needs at least 3 different concurrencies, not {levels}")
    return points


def _throughput(terms: Floats, jobs: Floats, weights: Floats) -> Floats:
    """The throughput at n jobs, given the time per job `terms @ weights` = a + b·n + c·n(n − 1)."""
    return jobs / np.maximum(terms @ weights, 1e-6 * jobs)


def _least_squares(terms: Floats, jobs: Floats, shares: Floats) -> tuple[Floats, float]:
    """The weights, none negative, that miss throughput least, and the sum of the squared misses.

    The law is linear in the time per job, n/throughput, and fits of that are where the search starts.
    """
    from scipy.optimize import least_squares, nnls  # slow to import, and rarely needed

    scale = np.abs(terms * (shares / jobs)[:, None]).max(axis=0)
    scaled = terms / np.where(scale > 0, scale, 1)

    def misses(weights: Floats) -> Floats:
        return _throughput(scaled, jobs, weights) - shares

    def slopes(weights: Floats) -> Floats:
        return -scaled * (_throughput(scaled, jobs, weights) ** 2 / jobs)[:, None]

    found = []
    for emphasis in (np.ones_like(shares), shares):
        found.append(nnls(scaled * (emphasis * shares / jobs)[:, None], emphasis)[0])
        if np.abs(misses(found[-1])).max() > 1e-12:
            best = least_squares(misses, found[-1] + 1e-4, slopes, (0, np.inf), ftol=1e-12, gtol=1e-12).x
            found.append(np.where(best < _NEGLIGIBLE, 0, best))
    weights = min(found, key=lambda each: float(np.sum(misses(each) ** 2)))
    return weights / np.where(scale > 0, scale, 1), float(np.sum(misses(weights) ** 2))


def _curve(weights: Floats) -> tuple[SpeedCurve, float]:
    """A lone job takes a + b; σ and κ are b and c over that."""
    parallel, serial, pairwise = weights.tolist()
    lone_time = parallel + serial
    if not (pairwise <= lone_time and _THROUGHPUTS[0] <= lone_time <= _THROUGHPUTS[1]):
        raise Invalid(
            f"The Universal Scalability Law cannot follow these measurements{in_brackets('measured')}: they "
            "do not show how fast a job runs alone. Add some at low concurrency.",
            ["measured"],
        )
    contention, coherency = round(serial / lone_time, 12), round(pairwise / lone_time, 15)
    return SpeedCurve(usl_contention=contention, usl_coherency=coherency), lone_time


def _peak_interval(
    terms: Floats, jobs: Floats, shares: Floats, weights: Floats, squares: float
) -> tuple[int, int] | None:
    """The 95% profile interval, rounded outwards: the peaks that an F test of the best such curve allows.

    It assumes independent errors of one size. A curve peaks at p when c = a/p².
    """
    from scipy.special import stdtrit

    if (spare := len(jobs) - 3) < 1:
        return None
    allowed = squares * (1 + stdtrit(spare, 0.975) ** 2 / spare)

    def is_allowed(at: float) -> bool:
        """Whether a curve that peaks here fits well enough. Its best σ is found on ever finer grids."""
        grid = np.append(0, np.geomspace(1e-7, 1, 60))
        for _ in range(4):
            weights = np.array([1 - grid, grid, (1 - grid) / at**2])
            curves = _throughput(terms, jobs[:, None], weights)
            misses = np.sum((curves * (shares @ curves) / np.sum(curves**2, 0) - shares[:, None]) ** 2, 0)
            near = int(misses.argmin())
            grid = np.linspace(grid[max(near - 1, 0)], grid[min(near + 1, len(grid) - 1)], 21)
        return bool(misses.min() <= allowed)

    best = min(max(math.sqrt(weights[0] / weights[2]), 1), LARGEST_LIMIT)
    return math.floor(_edge(is_allowed, best, 1)), math.ceil(_edge(is_allowed, best, LARGEST_LIMIT))


def _edge(holds: Callable[[float], bool], inside: float, limit: float) -> float:
    """How far from `inside` towards `limit` something holds, to half a percent."""
    if holds(limit):
        return limit
    return math.exp(
        last_passing(lambda power: holds(math.exp(power)), math.log(inside), math.log(limit), 0.005)
    )


def _refusal(reason: str) -> Invalid:
    return Invalid(
        f"The measurements{in_brackets('measured')} cannot be read: {reason}. Give a concurrency and a "
        "throughput on each line, or pairs as in: 1 100, 4 290, 16 220.",
        ["measured"],
    )
