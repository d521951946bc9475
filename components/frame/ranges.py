"""Values that lie outside their slider: the slider follows them, and a wild one can be undone."""

import math
from collections.abc import Iterable

from waitfront.core import Params, Slider, in_full, specs

from .controls import set_button
from .page import Content

_WILD = 10_000  # times the end of a slider


def following(inputs: Params, names: Iterable[str]) -> dict[str, Slider]:
    """New ranges for the sliders whose values lie outside them, each scaled by a power of ten."""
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


def undo_a_wild_value(inputs: Params, name: str) -> Content:
    """A button back to the default, if this input is so far past its slider that it must be a slip."""
    spec, value = specs(type(inputs))[name], getattr(inputs, name)
    if not spec.slider or value < _WILD * spec.slider.high:
        return None
    label = f"Change “{spec.title}” from {in_full(value)} back to {in_full(spec.default)}"
    return set_button(label, {name: spec.default}, primary=True)
