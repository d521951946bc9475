"""Turns the controls for a surge's shape into the steps of a profile."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from waitfront import Result, WaitfrontError, catalog
from waitfront.core import SECONDS_IN, Params, current_vocabulary, rounded, specs
from waitfront.over_time.profile import LONGEST, SHORTEST, Step

from .inputs import Shape, SurgeInputs

_STAIRS = 8
# The arrivals in each hour of a working day, in percent of its peak.
_DAY = (10, 10, 10, 10, 10, 15, 25, 45, 70, 90, 100, 95, 80, 75, 80, 80, 70, 60, 45, 35, 30, 25, 20, 15)
_RETURNING = ("spike", "ramp", "lost_server")
_WORTH_A_TRY = 0.08  # seconds


@dataclass(frozen=True)
class Surge:
    """The controls with every automatic value settled, so that several settings can face the same surge."""

    model: str
    shape: Shape | None  # None for the user's own steps
    height: float
    lost: float | None
    length: float
    after: float  # how long the return to the usual is watched
    own: tuple[Step, ...]
    start: str
    is_overloaded: bool  # before any surge

    def steps(self, params: Params) -> list[dict[str, Any]]:
        surges, calm = catalog.surges(self.model), {"duration": rounded(self.length / 2, 6)}
        known = specs(type(params))
        least = {name: known[name].low or 0 for name in catalog.MODELS[self.model].decision.arrivals}

        def at(factor: float, duration: float) -> dict[str, float]:
            # Some models need a trickle of arrivals, however low the surge goes.
            rates = {
                name: max(rounded(factor * getattr(params, name), 6), low) for name, low in least.items()
            }
            return {"duration": rounded(duration, 6), **rates}

        match self.shape:
            case None:
                return [step.to_dict() for step in self.own]
            case "flat":
                return [{"duration": self.length}]
            case "day":
                return [at(self.height * share / 100, self.length / len(_DAY)) for share in _DAY]
            case "ramp":
                rises = (1 + (self.height - 1) * (stair + 1) / _STAIRS for stair in range(_STAIRS))
                change = [at(factor, self.length / _STAIRS) for factor in rises]
            case "lost_server":
                weaker = {
                    name: rounded(value, 6) for name, value in surges.weakened(params, self.lost).items()
                }
                change = [{"duration": self.length, **weaker}]
            case _:
                change = [at(self.height, self.length)]
        return [calm, *change, *[{"duration": self.after}] * (self.shape in _RETURNING)]

    def question(self, params: Params, using: str) -> Params:
        """What to ask `transient` of these inputs of the model. A start that cannot be steady is empty."""
        asked = catalog.narrowed(
            self.model, "transient", params, profile=self.steps(params), start=self.start, using=using
        )
        opening = params.replace(**dict(asked.profile[0].changes))  # type: ignore[attr-defined]
        return asked if catalog.MODELS[self.model].is_stable(opening) else asked.replace(start="empty")


def surge_of(model: str, inputs: SurgeInputs, params: Params) -> Surge:
    """The surge that the page's `inputs` describe. `params` are the same inputs as the model takes them."""
    surges = catalog.surges(model)
    is_overloaded = surges.is_swamped(params) or not catalog.MODELS[model].is_stable(params)
    is_untouched = inputs.surge_height == type(inputs).model_fields["surge_height"].default
    as_it_is = is_overloaded and is_untouched and not inputs.shape and not inputs.profile
    shape: Shape | None = None if inputs.profile else "flat" if as_it_is else inputs.shape or "spike"
    length = inputs.surge_length or _length(shape, surges.usual_length(params))
    surge = Surge(
        model,
        shape,
        inputs.surge_height,
        inputs.capacity_lost,
        length,
        _round(2 * length),
        inputs.profile or (),
        "empty" if as_it_is else inputs.start,
        is_overloaded,
    )
    return _until_recovered(surge, params) if shape in _RETURNING else surge


def _until_recovered(surge: Surge, params: Params) -> Surge:
    """The limit gives a first idea of how long to watch. Chance makes a real backlog linger beyond it."""
    lingers = catalog.surges(surge.model).lingers
    if not lingers or not catalog.MODELS[surge.model].is_stable(params):
        return surge
    limit = _answer(replace(surge, after=_round(1000 * surge.length)), params, "formula", math.inf)
    if limit is None:
        return replace(surge, after=_round(10 * surge.length))
    surge = replace(surge, after=_round(max(surge.after, lingers * limit.get("recovery_time", 0))))
    for _ in range(2):
        exact = _answer(surge, params, "exact", _WORTH_A_TRY)
        if exact is None or "recovery_time" in exact:
            break
        surge = replace(surge, after=_round(3 * surge.after))
    return surge


def _answer(surge: Surge, params: Params, using: str, most_seconds: float) -> Result | None:
    with suppress(WaitfrontError):
        question = surge.question(params, using)
        if catalog.cost(surge.model, "transient", question) <= most_seconds:
            return catalog.answer(surge.model, "transient", question)
    return None


def _length(shape: Shape | None, usual: float) -> float:
    """Five minutes of no change and a day of 24 hours, where the unit is named and suits the system."""
    seconds = SECONDS_IN.get(current_vocabulary().time_unit or "", math.nan)
    if shape == "flat":
        return 300 / seconds if 300 / seconds >= usual / 4 else _round(10 * usual)
    if shape == "day":
        day = 86_400 / seconds
        return day if usual <= day <= 150 * usual else 24 * _round(usual / 2)
    return _round(usual)


def _round(time: float) -> float:
    """Round a duration to one significant digit, well inside the range that a step allows."""
    return float(f"{min(max(time, 1000 * SHORTEST), LONGEST / 100):.1g}")
