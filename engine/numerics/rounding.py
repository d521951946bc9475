"""Round numbers for advice, so that a value quoted as safe is safe, and for the ends of curves."""

import math


def just_below(bound: float, digits: int = 3) -> float:
    """The largest number of `digits` significant digits that is clearly below a positive `bound`."""
    inside = bound * (1 - 1e-7)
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
    unit *= 0.25 if high - low < 2.5 * unit else 0.5 if high - low < 5 * unit else 1
    return math.floor(low / unit) * unit, math.ceil(high / unit) * unit
