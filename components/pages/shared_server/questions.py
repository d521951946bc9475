"""The questions that several panels put to the engine."""

from functools import partial
from typing import Any

from waitfront import Result, catalog
from waitfront.shared_server import Params

MODEL = "shared_server"
ask, attempt = partial(catalog.answer, MODEL), partial(catalog.attempt, MODEL)

_USING = ("formula", "exact")


def averages_only(params: Params, **changes: Any) -> Params:
    return params.to(Params, percentiles=False, counts=0, **changes)


def with_policy(params: Params, threshold: int | None, gate: float = 1) -> Params:
    """The same system with one gate below the threshold, and a shut one from there on."""
    return averages_only(
        params, threshold=threshold, p_below=gate, p_at_threshold=None, p_above=0, levels=None
    )


def both_frontiers(params: Params) -> list[Result]:
    """By the approximation, and exactly."""
    return [ask("frontier", params, using=using, up_to=12) for using in _USING]


def both_static_curves(params: Params, **changes: Any) -> list[Result]:
    return [ask("static_curve", params, using=using, **changes) for using in _USING]
