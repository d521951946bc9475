"""Solves a birth-death chain at distant times, by inverting its Laplace transform on Talbot's contour.

The contour is that of Trefethen, Weideman and Schmelzer, "Talbot quadratures and rational approximations".
Each point on it is one tridiagonal solve, whatever the number of jumps.
"""

import numpy as np
import scipy

from .arrays import Complexes, Floats

NEAR_THE_END = 0.9  # `solve_late` is accurate only for times of at least this share of the last time
_AGREEMENT = 1e-10  # the most by which the two contours' probabilities may differ, summed over the states


def _contour(points: int) -> Complexes:
    """The points of the contour's upper half, and their weights. The constants are Trefethen et al.'s."""
    angles = np.pi * np.arange(1, points, 2) / points
    cotangents = 1 / np.tan(0.6407 * angles)
    slopes = 0.5017 * (cotangents - 0.6407 * angles * (1 + cotangents**2)) + 0.2645j
    return np.array([points * (0.5017 * angles * cotangents - 0.6122 + 0.2645j * angles), -2j * slopes])


_COARSE, _FINE = _contour(26), _contour(32)


def solve_late(births: Floats, deaths: Floats, start: Floats, times: Floats) -> tuple[Floats, Floats] | None:
    """The state probabilities at `times`, and their integrals from 0, as `uniformisation.run` returns them.

    A strong drift makes the quadrature inaccurate, so this uses two contours and returns None if they differ.
    """
    (points, weights), span = np.hstack([_COARSE, _FINE]), times[-1]
    # Stack all points' systems in one. They stay uncoupled: state 0 has no deaths, and the last no births.
    below, above = (np.tile(-span * rates, len(points)) for rates in (births, deaths))
    diagonal = np.add.outer(points, span * (births + deaths)).ravel()
    *_, solved, failed = scipy.linalg.lapack.zgtsv(
        below[:-1], diagonal, above[1:], np.tile(start, len(points)), True, True, True, True
    )
    solved, terms = solved.reshape(len(points), -1), weights * np.exp(np.outer(times / span, points))
    split = _COARSE.shape[1]
    fine, coarse = (terms[:, split:] @ solved[split:]).real, (terms[:, :split] @ solved[:split]).real
    if failed or not np.abs(fine - coarse).sum(axis=1).max() <= _AGREEMENT:
        return None
    integral = (terms[:, split:] * (span / points[split:]) @ solved[split:]).real
    return np.maximum(fine, 0), np.maximum(integral, 0)
