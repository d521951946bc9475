"""The values at which a published slider stops.

What a setting costs in time and bytes is known only once it has been drawn. So the grid starts at the opening
setting and gains one value at a time, for each slider in turn, until it is complete or out of allowance.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from waitfront.core import Slider, rounded, to_text

Point = tuple[str, ...]  # a value for each slider, as a link spells it

_LOG_STEPS = 120  # as in assets/frame/widgets.mjs
# By a slider's stops so far: how many times the allowance may be spent to add one. Few are of little use.
_OVERSPENDING = {1: math.inf, 2: math.inf, 3: 4, 4: 4}


def steps_of(slider: Slider, is_whole: bool) -> list[str]:
    """The values that the live page's slider takes."""
    if slider.log:
        values = [rounded(each, 2) for each in np.geomspace(slider.low, slider.high, _LOG_STEPS + 1).tolist()]
    else:
        count = math.floor((slider.high - slider.low) / slider.step + 1e-9) + 1
        values = [rounded(slider.low + number * slider.step, 12) for number in range(count)]
    return [to_text(math.floor(value + 0.5) if is_whole else float(value)) for value in values]


def sorted_unique(values: Sequence[str]) -> list[str]:
    """Each value once, from the lowest up. As on the live page, "none" stands at the upper end."""
    by_number = {math.inf if text == "none" else float(text): text for text in values}
    return [text for _, text in sorted(by_number.items())]


def fill(
    wanted: Mapping[str, Sequence[str]],
    opening: Point,
    draw: Callable[[Point], None],
    spent: Callable[[], float],
) -> dict[str, list[str]]:
    """Draw a grid around `opening`, which is already drawn, and give each slider's stops.

    `spent` gives the share of the allowance that has been used.
    """
    stops = {name: [value] for name, value in zip(wanted, opening, strict=True)}
    waiting = {name: _most_needed_first(values, stops[name][0]) for name, values in wanted.items()}
    while waiting:
        for name in list(waiting):
            value, count = next(waiting[name], None), len(stops[name])
            # One more stop makes the whole grid larger by one part in `count`.
            if value is None or spent() * (1 + 1 / count) > _OVERSPENDING.get(count, 1):
                del waiting[name]
                continue
            for point in product(*(stops | {name: [value]}).values()):
                draw(point)
            stops[name].append(value)
    return {name: sorted_unique(values) for name, values in stops.items()}


def _most_needed_first(values: Sequence[str], opening: str) -> Iterator[str]:
    """Yield in turn the two unused values nearest the opening one, and two that fill the widest gaps.

    So the arrow keys take the page's own steps near the opening value, and the slider still reaches far.
    Gaps are measured on a square-root scale, which favours those near the opening value.
    """
    offsets = np.arange(len(values)) - values.index(opening)
    places = np.sign(offsets) * np.sqrt(np.abs(offsets))
    gaps = np.abs(places)  # from each value to the nearest that has been yielded
    for turn in range(len(values) - 1):
        nearest = np.where(gaps > 0, np.abs(offsets), np.inf).argmin()
        index = nearest if turn % 4 < 2 else gaps.argmax()
        yield values[int(index)]
        gaps = np.minimum(gaps, np.abs(places - places[index]))
