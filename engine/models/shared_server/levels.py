"""Sub-policies, and the entries of `levels` that name one per tolerant count."""

import reprlib
from dataclasses import dataclass, fields
from typing import Annotated, Any, Literal

from pydantic import Field

from ...core import Invalid, Params, input_name, say

MOST_LEVELS = 1000
_INHERITED = "As the input of the same name, whose value it takes if omitted."


class Level(Params):
    """How eager jobs are handled at one tolerant count."""

    p: Annotated[float, Field(ge=0, le=1, title="Share", description="The share of {eager_jobs} let in.")] = 1
    sharing: Annotated[Literal["cd", "ps"] | None, Field(title="Sharing", description=_INHERITED)] = None
    eager_places: Annotated[int | None, Field(ge=1, le=10_000, title="Places", description=_INHERITED)] = None
    open_places: Annotated[int | None, Field(ge=1, le=10_000, title="Open", description=_INHERITED)] = None
    room: Annotated[int | None, Field(ge=0, le=1000, title="Waiting room", description=_INHERITED)] = None
    join: Annotated[float | None, Field(ge=0, le=1, title="Joining", description=_INHERITED)] = None
    patience_rate: Annotated[float | None, Field(ge=0, le=1e6, title="Giving up", description=_INHERITED)] = (
        None
    )


@dataclass(frozen=True)
class SubPolicy:
    """What happens to an eager job once it has passed the gate."""

    sharing: str
    eager_places: int
    open_places: int
    room: int
    join: float
    patience_rate: float


_NAMES = [field.name for field in fields(SubPolicy)]


def sub_policy(system: Params, level: Level | None = None) -> SubPolicy:
    """The system's sub-policy, with what `level` changes. Refuses one that has no meaning."""
    values = {name: getattr(system, name) for name in _NAMES}
    if level:
        if level.sharing == "ps" or level.eager_places:  # the system's circuits are not this level's
            values["open_places"] = None
        values |= {name: value for name in _NAMES if (value := getattr(level, name)) is not None}
    places = values["eager_places"]
    opened = values["open_places"] = values["open_places"] or places
    where = "In levels, open_places" if level else input_name("open_places")
    blamed, limit = "levels" if level else "open_places", input_name("eager_places")
    if opened > places:
        raise Invalid(f"{where} must be at most {limit}, {places:,}; got {opened:,}.", [blamed])
    if opened < places and values["sharing"] == "ps":
        raise Invalid(
            f"{where} has no meaning under processor sharing, which has no fixed places to close. "
            f"Lower {limit} instead, or use capacity division.",
            [blamed],
        )
    if not values["room"]:  # so that sub-policies that act alike are equal
        values |= {"join": 1.0, "patience_rate": 0.0}
    return SubPolicy(**values)


def read_levels(given: Any) -> Any:
    """Check each entry, so that a refusal can say which. What is no list at all is left to Pydantic."""
    if not isinstance(given, list | tuple) or len(given) > MOST_LEVELS:
        return given
    if not given:
        raise Invalid("levels must have at least one entry, such as [1, 1, 0], or be none.", ["levels"])
    return [_read_level(count, entry) for count, entry in enumerate(given)]


def _read_level(count: int, entry: Any) -> float | Level:
    if isinstance(entry, int | float) and not isinstance(entry, bool) and 0 <= entry <= 1:
        return float(entry)
    problem = f'It must be a share from 0 to 1, or an object such as {{"p": 0.5}}; got {reprlib.repr(entry)}.'
    if isinstance(entry, dict | Level):
        try:
            return Level.model_validate(entry)
        except Invalid as refusal:
            problem = refusal.message
    raise Invalid(say(f"In levels, the entry for {count} {{tolerant_jobs}} is wrong. ") + problem, ["levels"])
