"""A curve along any inputs: one method's metrics at each of a list of settings."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from .errors import Invalid, TooLarge, Unstable
from .params import Params
from .results import Result, Table


def curve(
    answer: Callable[[Any], Result], settings: Iterable[Params], places: Mapping[str, Sequence[Any]]
) -> tuple[Table, list[str]]:
    """A table of the columns `places`, which have a value for each setting, and of every metric.

    A setting that is overloaded, or that the method does not cover, has no row. The reasons for the latter
    are returned too, and the table has no columns if it has no rows.
    """
    answered: dict[int, Result] = {}
    reasons: list[str] = []
    for row, setting in enumerate(settings):
        try:
            answered[row] = answer(setting)
        except Unstable:
            continue
        except (Invalid, TooLarge) as refusal:
            reasons = reasons or [refusal.message]
    if not answered:
        return {}, reasons
    table = {name: [values[row] for row in answered] for name, values in places.items()}
    metrics = next(iter(answered.values())).metrics
    return table | {name: [each.get(name) for each in answered.values()] for name in metrics}, reasons
