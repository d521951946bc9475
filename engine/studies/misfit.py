"""Where real traffic parts from the models' steady stream of independent jobs."""

import math

import numpy as np
from numpy.typing import NDArray

from ..core import Table, make_table, significant
from ..numerics.arrays import Floats
from ..readers.timeline import FileTimeline
from ..sampling import laws

_FEW_JOBS = 200
_PARTS = 6
_BEYOND_CHANCE = 30  # chi-squared on 5 degrees of freedom passes it once in 70,000 times
_WORTH_SAYING = 1.25
_JOBS_PER_BIN = 30
_LAW_DRAWS = 50_000
_SHARES = np.linspace(0.005, 0.995, 100)


def misfits(
    arrivals: Floats, sizes: Floats, timeline: FileTimeline, opening: NDArray[np.int64] | None = None
) -> dict[str, str]:
    """Warnings, by kind. Each is given only where chance would hardly explain what is seen.

    The clock stands still between one `opening` and the next.
    """
    found, moments = {}, arrivals
    if opening is not None:
        arrivals = np.cumsum(np.append(0, np.diff(arrivals) * (np.diff(opening) == 0)))
    if len(sizes) < _FEW_JOBS:
        found["few"] = (
            f"Only {len(sizes):,} jobs were measured, so the figures are rough, the variability most of all."
        )
    if len(sizes) < 20 or arrivals[-1] == arrivals[0]:
        return found
    gaps = np.diff(arrivals)
    scv, dispersion = float(gaps.var() / gaps.mean() ** 2), _dispersion(arrivals)
    if scv > max(1.5, 1 + 10 / math.sqrt(len(gaps))):
        found["bursts"] = (
            f"Arrivals come in bursts: their variability is {significant(scv, 3)}, where random arrivals "
            "have 1. Even a model that is given this number can be far off, because it does not know how "
            "long the bursts last. Trust a replay."
        )
    elif dispersion > 3 * max(scv, 1):
        found["bursts"] = (
            "Arrivals come in bursts that their variability does not show: counts vary "
            f"{significant(dispersion, 3)} times as much as with random arrivals. The models will look too "
            "good, so trust a replay."
        )
    if (tied := float((gaps == 0).mean())) > 0.2:
        found["ties"] = (
            f"{tied:.0%} of the jobs have the same time as the one before. If the log's clock is coarse, "
            "the arrivals look burstier than they were."
        )
    found |= _drifts(arrivals, sizes, max(dispersion, scv, 1), moments, timeline)
    distance = _law_distance(sizes) if sizes.std() > 0.05 * sizes.mean() else 0
    if distance > 0.1 + 2 / len(sizes) ** 0.5:
        found["law"] = (
            "The sizes do not follow the distribution that the model would assume: the share below a given "
            f"size is off by up to {distance:.0%}. A replay uses the real sizes."
        )
    return found


def _fitted_sizes(sizes: Floats, law: laws.Law | None = None) -> Floats:
    """A sample of the law with the mean and the SCV of these sizes."""
    mean = sizes.mean()
    return mean * laws.draw(np.random.default_rng(0), law, float((sizes / mean).var()), _LAW_DRAWS)


def size_tails(sizes: Floats) -> Table:
    """The size that a `share` of the jobs exceed: in the `log`, the `fitted` law and the `lognormal`."""
    shares = np.geomspace(0.99, max(1 / len(sizes), 1e-4), 80)
    samples = {"log": sizes, "fitted": _fitted_sizes(sizes), "lognormal": _fitted_sizes(sizes, "lognormal")}
    tails = {name: np.quantile(each, 1 - shares) for name, each in samples.items()}
    return make_table({"share": shares} | tails)


def _law_distance(sizes: Floats) -> float:
    """Kolmogorov's distance between the sizes and the fitted law, on a grid of the law's quantiles."""
    grid = np.quantile(_fitted_sizes(sizes), _SHARES)
    return float(np.abs(np.searchsorted(np.sort(sizes), grid) / len(sizes) - _SHARES).max())


def _dispersion(arrivals: Floats) -> float:
    """Variance over mean of the counts in short bins. Differences of neighbours leave slow drift out."""
    bins = len(arrivals) // _JOBS_PER_BIN
    if bins < 20:
        return 1.0
    counts = np.diff(np.searchsorted(arrivals, np.linspace(arrivals[0], arrivals[-1], bins + 1)))
    return float((np.diff(counts) ** 2).mean() / 2 / counts.mean())


def _drifts(
    arrivals: Floats, sizes: Floats, dispersion: float, moments: Floats, timeline: FileTimeline
) -> dict[str, str]:
    """Warn of a drifting rate or size. `arrivals` skip closed hours; `moments` are their real times."""
    edges = np.linspace(arrivals[0], arrivals[-1], _PARTS + 1)
    parts = np.split(sizes, np.searchsorted(arrivals, edges[1:-1]))
    counts = np.array([len(part) for part in parts])
    means = np.array([part.mean() if len(part) else sizes.mean() for part in parts])
    remedy = "Measure a steadier part, such as the busiest stretch."
    found = {}
    surprise = _PARTS * counts.var() / counts.mean() / dispersion
    if surprise > _BEYOND_CHANCE and counts.max() > _WORTH_SAYING * counts.min():
        rates = counts / (edges[1] - edges[0])
        found["rate"] = (
            f"The rate drifts: over sixths of the log it runs from {significant(rates.min(), 3)} to "
            f"{significant(rates.max(), 3)} a second, the busiest starting at "
            f"{timeline.label(float(np.interp(edges[counts.argmax()], arrivals, moments)))}. {remedy}"
        )
    spread = counts @ (means - sizes.mean()) ** 2
    if spread > _BEYOND_CHANCE * sizes.var() and means.max() > _WORTH_SAYING * means.min():
        found["size"] = (
            f"The mean size drifts: over sixths of the log it runs from {significant(means.min(), 3)} s to "
            f"{significant(means.max(), 3)} s. {remedy}"
        )
    return found
