"""How long a queue takes to return to its steady state in the last step of a profile."""

import numpy as np

from ..core import duration, number
from ..numerics.arrays import Floats
from .profile import Rows, UsingParams
from .solver import NumberWithinRow

RECOVERED_WITHIN = 0.1
_ZOOM_POINTS, _MOST_ZOOMS = 16, 8


def recovery_time(
    params: UsingParams,
    rows: Rows,
    numbers: Floats,
    settled: float | None,
    number_within_row: NumberWithinRow | None,
) -> tuple[float | None, str]:
    """The time from the last step's start until the mean number present stays within 10% of `settled`.

    `numbers` is that mean at each row's end. If there is no such time, this gives None and the reason.
    """
    if settled is None:
        return None, "the last step's steady state is not known."
    first, band = rows.first[-2], RECOVERED_WITHIN * settled + 1e-9
    opening = numbers[first - 1] if first else settled * (params.start == "steady")
    values = np.append(number_within_row(0, np.zeros(1)) if number_within_row else opening, numbers[first:])
    outside = np.flatnonzero(np.abs(values - settled) > band)
    if not len(outside):
        return 0.0, ""
    if (row := int(outside[-1])) == len(values) - 1:
        return None, (
            f"after the last step's {duration(rows.durations[-1])}, the mean number present is still "
            f"{number(values[-1])}, against a steady {number(settled)}. Lengthen that step."
        )
    length = rows.lengths[-1]
    times, values = np.array([0, length]), values[row : row + 2]
    for _ in range(_MOST_ZOOMS):
        if not number_within_row or times[1] - times[0] <= 0.01 * (row * length + times[0]):
            break
        finer = np.linspace(times[0], times[1], _ZOOM_POINTS + 1)
        seen = np.concatenate([values[:1], number_within_row(row, finer[1:-1]), values[1:]])
        last = np.flatnonzero(np.abs(seen - settled) > band)[-1]
        times, values = finer[last : last + 2], seen[last : last + 2]
    edge = settled + np.sign(values[0] - settled) * band
    share = (values[0] - edge) / (values[0] - values[1])
    return float(row * length + times[0] + share * (times[1] - times[0])), ""
