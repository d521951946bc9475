"""How far a lesson's slider can be swept before the queue is overloaded."""

from collections.abc import Mapping
from typing import Any

from waitfront import WaitfrontError, catalog
from waitfront.core.fields import specs
from waitfront.numerics.search import last_holding

from ...frame.page import Page

_SHARE = 0.9  # of the way to overload, near which the numbers grow without bound


def stable_end(page: Page, given: Mapping[str, Any], name: str) -> float | None:
    """The value at which to stop, found by bisection. None if the sweep may go to the slider's end."""
    spec, start = specs(page.inputs)[name], getattr(page.inputs.model_validate(given), name)

    def is_stable(value: float) -> bool:
        try:
            inputs = page.inputs.model_validate({**given, name: round(value) if whole else value})
            catalog.MODELS[page.model].require_stable(page.to_model(inputs))
        except WaitfrontError:
            return False
        return True

    if start is None or spec.slider is None:
        return None
    whole = spec.kind == "integer"
    # A slider's range may follow the setting.
    low, high = start, min(max(spec.slider.high, 4 * start), spec.high or float("inf"))
    if not is_stable(low) or is_stable(high):
        return None
    return float(start + _SHARE * (last_holding(is_stable, low, high, (high - low) / 4096) - start))
