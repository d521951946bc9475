"""Flags with several values each: `1,2,5`, `FROM:TO:STEP` with both ends included, or the flag repeated."""

import argparse
from decimal import Decimal, DecimalException
from typing import Any

from ..core.errors import Invalid, TooLarge
from ..core.fields import Spec, specs
from ..core.params import Params
from ..studies.sweep import MOST_POINTS


def given_values(options: argparse.Namespace, params: type[Params]) -> dict[str, list[Any]]:
    """Per input named on the command line, in that order, its values; they are not yet validated."""
    known = specs(params)
    return {
        name: [known[name].from_text(value) for text in texts for value in _split(known[name], text)]
        for name, texts in vars(options).items()
        if name in known
    }


def _split(spec: Spec, text: str) -> list[str]:
    if spec.kind in ("array", "string"):  # their own text may hold commas
        return [text]
    return [value for part in text.split(",") for value in (_range(spec, part) if ":" in part else [part])]


def _range(spec: Spec, text: str) -> list[str]:
    try:
        # Decimals, so that 0.1:0.3:0.1 ends at exactly 0.3.
        start, stop, step = map(Decimal, text.split(":") if text.count(":") > 1 else [*text.split(":"), "1"])
        steps = (stop - start) / step
        if steps < 0 or not step.is_finite():
            raise ValueError
    except (ValueError, DecimalException):
        raise Invalid(
            f"A range for {spec.name} is FROM:TO:STEP, with a step that leads from one to the other, such as "
            f"0.1:0.9:0.2; got {text[:50]!r}.",
            [spec.name],
        ) from None
    if steps >= MOST_POINTS:
        raise TooLarge(
            f"A range has at most {MOST_POINTS:,} values. Widen the step of {spec.name}.", [spec.name]
        )
    return [str(start + number * step) for number in range(int(steps) + 1)]
