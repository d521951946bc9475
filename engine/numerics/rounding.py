"""Rounds bounds in the safe direction, so that a quoted value still holds, and rounds the ends of axes."""

import math


def just_below(bound: float, digits: int = 3) -> float:
    """The largest number of `digits` significant digits that is clearly below a positive `bound`."""
    inside = bound * (1 - 1e-7)  # so that a bound that is already round is not returned itself
    unit = 10.0 ** (math.floor(math.log10(inside)) - digits + 1)
    return float(f"{math.floor(inside / unit) * unit:.{digits}g}")


def just_above(bound: float, digits: int = 3) -> float:
    """The smallest number of `digits` significant digits that is clearly above a positive `bound`."""
    inside = bound * (1 + 1e-7)
    unit = 10.0 ** (math.floor(math.log10(inside)) - digits + 1)
    return float(f"{math.ceil(inside / unit) * unit:.{digits}g}")


def round_span(low: float, high: float) -> tuple[float, float]:
    """Widen a span to round ends, so that small changes leave the axis where it is."""
    unit = 10.0 ** math.floor(math.log10(high - low))
    unit *= 0.25 if high - low < 2.5 * unit else 0.5 if high - low < 5 * unit else 1  # 4 to 10 units a span
    return math.floor(low / unit) * unit, math.ceil(high / unit) * unit
