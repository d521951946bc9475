"""Quadrature for the one integrand behind Erlang B and Erlang A, at a cost that no parameter affects."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Mask

_DEPTH = 40.0  # the integrand is cut where it has fallen to e⁻⁴⁰ of its peak
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(36)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


@dataclass(frozen=True)
class Peak:
    """An integral, and its integrand as a distribution. The last two axes are the piece and the node."""

    log_area: Floats
    mode: Floats
    offsets: Floats  # of the nodes from the mode
    masses: Floats
    total: Floats

    @property
    def points(self) -> Floats:
        return self.mode[..., None, None] + self.offsets

    def mean(self, values: Floats | Mask | float) -> Floats:
        return (self.masses * values).sum(axis=(-2, -1)) / self.total


def integrate(scale: Floats, rate: Floats, sign: int, split: Floats | None = None) -> Peak:
    """∫ exp(scale·(1 − e^(−sign·v)) − sign·rate·v) dv over v ≥ 0, for positive arrays that broadcast.

    The integrand is log-concave, so Gauss-Legendre on each side of its mode gives about 12 digits. No piece
    straddles `split`, so the share of the area below that point is as accurate.
    """
    mode = np.maximum(sign * (np.log(scale) - np.log(rate)), 0)
    curvature = np.where(mode > 0, rate, scale)
    slope = np.maximum(sign * (rate - curvature), 0)

    depth = _DEPTH / np.maximum(curvature, 1e-100)
    gentle = (depth + np.sqrt(depth * (depth + 8))) / 2
    steep = np.log1p(depth + np.sqrt(2 * depth))
    before, after = (steep, gentle) if sign > 0 else (gentle, steep)
    first, last = -np.minimum(before, mode), np.minimum(after, _DEPTH / np.maximum(slope, 1e-100))
    offsets, weights = around_the_mode(first, last, None if split is None else split - mode)
    masses = _scaled_bend(curvature[..., None, None], sign * offsets)
    masses += slope[..., None, None] * offsets
    masses = np.exp(-masses) * weights
    area = masses.sum(axis=(-2, -1))
    return Peak(_scaled_bend(rate, -sign * mode) + np.log(area), mode, offsets, masses, area)


def around_the_mode(first: Floats, last: Floats, split: Floats | None) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights, by piece and node. The pieces meet at 0 and at any `split`."""
    cuts = [first, np.zeros_like(first), last]
    if split is not None:
        inner = np.clip(split, first, last)
        cuts[1:2] = np.minimum(inner, 0), np.maximum(inner, 0)
    edges = np.stack(cuts, axis=-1)[..., None]
    widths = edges[..., 1:, :] - edges[..., :-1, :]
    return edges[..., :-1, :] + widths * _NODES, widths * _WEIGHTS


def _scaled_bend(factor: Floats, z: Floats) -> Floats:
    """factor·(e^(−z) − 1 + z). The terms cancel for small z, which shows only if the factor is huge."""
    bend = np.expm1(-z) + z
    if factor.max(initial=0) > 1e8:
        bend = np.where(np.abs(z) < 1e-4, z * z * (1 / 2 - z * (1 / 6 - z / 24)), bend)
    return factor * bend
