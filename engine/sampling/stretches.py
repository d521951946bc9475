"""A replay's jobs, gathered by the stretch of time in which they arrive."""

from collections.abc import Mapping

import numpy as np

from ..numerics.arrays import Floats
from .replicate import Totals

Column = list[tuple[float, float]]  # for each stretch, a total and the count that it is over


def side_by_side(columns: Mapping[str, Column]) -> list[Totals]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def split(edges: Floats, arrivals: Floats, values: Floats) -> list[Floats]:
    """`arrivals` rise. The first and last stretches take all that lies beyond them."""
    return np.split(values, np.searchsorted(arrivals, edges[1:-1]))


def means(edges: Floats, arrivals: Floats, values: Floats) -> Column:
    return [(float(each.sum()), len(each)) for each in split(edges, arrivals, values)]


def p99s(edges: Floats, arrivals: Floats, values: Floats) -> Column:
    return [
        (float(np.quantile(each, 0.99, method="inverted_cdf")), 1) if len(each) else (0.0, 0)
        for each in split(edges, arrivals, values)
    ]


def most_at_once(edges: Floats, arrivals: Floats, ends: Floats) -> Column:
    """The highest count of jobs that have arrived and not ended. It peaks at an arrival or at the start."""
    ends = np.sort(ends)

    def present(times: Floats) -> Floats:
        return np.searchsorted(arrivals, times, "right") - np.searchsorted(ends, times, "right") + 0.0

    peaks = zip(present(edges[:-1]), split(edges, arrivals, present(arrivals)), strict=True)
    return [(float(each.max(initial=opening)), 1) for opening, each in peaks]
