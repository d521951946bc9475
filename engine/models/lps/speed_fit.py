"""Fit the Universal Scalability Law to measured pairs of concurrency and throughput."""

import re
import reprlib

import numpy as np

from ...errors import Invalid
from ...numerics.arrays import Floats
from ...results import Result, make_result
from .params import LARGEST_LIMIT, MADE_UP_MEASUREMENTS, SpeedCurve, SpeedFitParams
from .speed import peak, speed

_THROUGHPUTS = (1e-9, 1e9)
_POOR_FIT = 0.15


def fit_speed(params: SpeedFitParams) -> Result:
    """The curve nearest to a load test. Tables `measured` and `fitted` have `concurrency`, `throughput`."""
    jobs, rates = read_pairs(params.measured)
    curve, lone_time, miss = _least_squares(jobs, rates)
    fastest = peak(curve)
    values = curve.model_dump() | {"mean_service": lone_time, "throughput_peak": fastest, "worst_miss": miss}
    doubts = {
        "These measurements are made up; give your own.": params.measured == MADE_UP_MEASUREMENTS,
        "The law fits these measurements poorly, so trust its advice less.": miss > _POOR_FIT,
        "The measurements stop short of a peak, so the curve beyond them is a guess.": (
            (fastest or np.inf) > jobs.max()
        ),
        "Three concurrencies cannot test a curve with three parameters; measure more.": len(set(jobs)) == 3,
    }
    smooth = np.geomspace(1, 1.2 * jobs.max(), 120)
    tables = {
        "measured": {"concurrency": jobs, "throughput": rates},
        "fitted": {"concurrency": smooth, "throughput": speed(curve, smooth) / lone_time},
    }
    warnings = [doubt for doubt, holds in doubts.items() if holds]
    return make_result("lps", "fit_speed", "approximation", params, values, {}, warnings, tables)


def read_pairs(text: str) -> tuple[Floats, Floats]:
    """Concurrencies and throughputs from pasted text. Headings before the first number are skipped."""
    words = re.findall(r"[^\s,;:|()\[\]\"']+", text)
    numbers: list[float] = []
    for word in words:
        try:
            numbers.append(float(word))
        except ValueError:
            if numbers:
                raise _refusal(f"{reprlib.repr(word)} is not a number") from None
    if len(numbers) % 2:
        raise _refusal(f"there is an odd count of numbers, {len(numbers)}")
    jobs, rates = np.array(numbers).reshape(-1, 2).T
    for name, values, (low, high) in (
        ("concurrency", jobs, (1, LARGEST_LIMIT)),
        ("throughput", rates, _THROUGHPUTS),
    ):
        if len(wrong := values[~((values >= low) & (values <= high))]):
            raise _refusal(f"a {name} must be from {low:g} to {high:,.0f}, not {wrong[0]:g}")
    if (levels := len(set(jobs))) < 3:
        raise _refusal(f"the fit needs at least 3 different concurrencies, not {levels}")
    return jobs, rates


def _least_squares(jobs: Floats, rates: Floats) -> tuple[SpeedCurve, float, float]:
    """Least squares in the relative error of the time per job, n/throughput, in which the law is linear.

    That time is a + b·n + c·n(n − 1), with a, b, c ≥ 0. A lone job takes a + b; σ and κ are b and c over it.
    Returns the curve, a lone job's time, and the largest relative miss.
    """
    from scipy.optimize import nnls  # slow to import, and rarely needed

    terms = np.column_stack([np.ones_like(jobs), jobs, jobs * (jobs - 1)]) * (rates / jobs)[:, None]
    scale = np.linalg.norm(terms, axis=0)
    weights = nnls(terms / scale, np.ones_like(jobs))[0] / scale
    parallel, serial, pairwise = weights.tolist()
    lone_time = parallel + serial
    if not (pairwise <= lone_time and _THROUGHPUTS[0] <= lone_time <= _THROUGHPUTS[1]):
        raise Invalid(
            "The Universal Scalability Law cannot follow these measurements (measured): they do not show "
            "how fast a job runs alone. Add some at low concurrency.",
            ["measured"],
        )
    miss = float(np.abs(1 / (terms @ weights) - 1).max())
    contention, coherency = round(serial / lone_time, 12), round(pairwise / lone_time, 15)
    return SpeedCurve(usl_contention=contention, usl_coherency=coherency), lone_time, miss


def _refusal(reason: str) -> Invalid:
    return Invalid(
        f"The measurements (measured) cannot be read: {reason}. Give pairs of concurrency and throughput "
        "with no thousands separators, as in: 1 100, 4 290, 16 220.",
        ["measured"],
    )
