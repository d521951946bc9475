"""Sliders whose range follows a value that lies outside the declared one."""

import math
from collections.abc import Iterable

from waitfront.fields import Slider, specs
from waitfront.params import Params


def following(inputs: Params, names: Iterable[str]) -> dict[str, Slider]:
    """For `View.ranges`: each such slider, scaled by the power of ten that takes its value in."""
    known, ranges = specs(type(inputs)), {}
    for name in names:
        slider, value = known[name].slider, getattr(inputs, name)
        if not slider or not value or value < 1e-9:
            continue
        if not (slider.low or slider.step) <= value <= slider.high:
            scale = 10.0 ** math.ceil(math.log10(value / slider.high))
            high = min(slider.high * scale, known[name].high or math.inf)
            ends = (float(f"{each:.6g}") for each in (slider.low * scale, high, slider.step * scale))
            ranges[name] = Slider(next(ends), next(ends), next(ends), slider.log)
    return ranges
