"""A profile describes a changing load as a list of steps. Answers divide each step into rows."""

import reprlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, TypeVar

import numpy as np
from pydantic import Field, PlainSerializer, WithJsonSchema, create_model, field_validator

from ..core import Help, Invalid, Labels, Params, Unstable
from ..numerics.arrays import Floats, Indices

Queue = TypeVar("Queue", bound=Params)

MOST_STEPS = 1000
SHORTEST, LONGEST = 1e-9, 1e9
_USUAL_ROWS = 120
_FEWEST_IN_A_STEP = 8  # while the steps are few
_EXAMPLE = '[{"duration": 60}]'


@dataclass(frozen=True)
class Step:
    """A part of a profile: how long it lasts, and the inputs that differ during it."""

    duration: float
    changes: tuple[tuple[str, Any], ...] = ()
    crash: bool = False  # the servers that it takes away fail what they hold, and do not finish it

    def to_dict(self) -> dict[str, Any]:
        return {"duration": self.duration, **dict(self.changes), **({"crash": True} if self.crash else {})}


_STEP_SCHEMA = {
    "type": "object",
    "properties": {
        "duration": {"type": "number", "minimum": SHORTEST, "maximum": LONGEST},
        "crash": {"type": "boolean"},
    },
    "required": ["duration"],
    "additionalProperties": {"type": ["number", "null"]},
}
Steps = tuple[Annotated[Step, PlainSerializer(Step.to_dict), WithJsonSchema(_STEP_SCHEMA)], ...]
_Duration = Annotated[float, Field(ge=SHORTEST, le=LONGEST, title="Duration")]


class ProfileParams(Params):
    """What a profile adds to a model's inputs."""

    varying: ClassVar[tuple[str, ...]] = ()  # the inputs that a step may change
    can_crash: ClassVar[bool] = False

    profile: Annotated[
        Steps,
        Field(
            max_length=MOST_STEPS,
            title="Steps",
            description="What happens, in order. A step has a duration and any rates that differ during it; "
            "what it leaves out comes from the inputs, not from the step before.",
        ),
        Help("a JSON list", "Read the rates and how long each lasted off a chart of a real surge or day."),
    ] = [{"duration": 10}]  # type: ignore[assignment]  # noqa: RUF012
    start: Annotated[
        Literal["steady", "empty"],
        Field(title="Start", description="Whether the first step has been running for long, or opens empty."),
        Labels(steady="Already running", empty="Empty"),
        Help("a choice", "Choose empty for a system that opens, restarts or is overloaded from the first."),
    ] = "steady"

    @field_validator("profile", mode="before")
    @classmethod
    def _read_profile(cls, given: Any) -> Any:
        is_left_out = given is None and cls.model_fields["profile"].default is None
        return None if is_left_out else read_steps(cls, given)


class UsingParams(ProfileParams):
    """A profile, and the way to answer it."""

    using: Annotated[
        Literal["exact", "formula", "simulate"],
        Field(title="Answer with", description="The forward equations, the papers' limit, or many runs."),
        Labels(exact="Exact", formula="The approximation", simulate="Simulation"),
        Help("a choice", "Keep the exact chain unless it refuses; it then names the way that can answer."),
    ] = "exact"


def read_steps(params: type[ProfileParams], given: Any) -> tuple[Step, ...]:
    """Check each step against the model's own inputs, so that a refusal can say which step is wrong."""
    if not isinstance(given, list | tuple) or not given:
        raise Invalid(
            f"profile must be a JSON list of one or more steps, such as {_EXAMPLE}; "
            f"got {reprlib.repr(given)}.",
            ["profile"],
        )
    if len(given) > MOST_STEPS:
        raise Invalid(
            f"profile has {len(given):,} steps, and no method takes more than {MOST_STEPS:,}. Join steps "
            f"that are alike, or end it at step {MOST_STEPS:,}.",
            ["profile"],
        )
    return tuple(_read_step(params, number, entry) for number, entry in enumerate(given, 1))


def each_step(params: ProfileParams, queue: type[Queue]) -> list[Queue]:
    """The inputs that hold during each step, as a `queue`."""
    return [params.to(queue, **dict(step.changes)) for step in params.profile]


@contextmanager
def starting_steady() -> Iterator[None]:
    """Add the way out to a refusal of an unstable first step."""
    try:
        yield
    except Unstable as refusal:
        remedy = "Or set start to empty: only a steady start needs the first step to be stable."
        fields = ["start", "profile", *refusal.fields]
        raise Unstable(in_step(1, f"{refusal.message} {remedy}"), fields) from None


def in_step(number: int, problem: str) -> str:
    return f"In step {number:,} of the profile: {problem}"


@dataclass(frozen=True)
class Rows:
    """The timeline: each step cut into rows of equal length. It depends on the durations alone."""

    edges: Floats  # from 0; one more than there are rows
    first: Indices  # each step's first row, and then the number of rows
    durations: Floats  # of the steps

    @classmethod
    def one_per_step(cls, durations: Floats) -> "Rows":
        return cls(np.append(0, np.cumsum(durations)), np.arange(len(durations) + 1), durations)

    @property
    def step(self) -> Indices:
        """Each row's step, from 0."""
        return np.repeat(np.arange(len(self.durations)), np.diff(self.first))

    @property
    def lengths(self) -> Floats:
        return (self.durations / np.diff(self.first))[self.step]

    def ends_in(self, step: int) -> Floats:
        """When each row of a step ends, from the step's start."""
        count = self.first[step + 1] - self.first[step]
        return self.durations[step] * (np.arange(1, count + 1) / count)

    def summed(self, by_row: Floats) -> Floats:
        """Totals by step, along the last axis."""
        return np.add.reduceat(by_row, self.first[:-1], axis=-1)

    def at_ends(self, by_row: Floats) -> Floats:
        """Each step's last row, along the last axis."""
        return by_row[..., self.first[1:] - 1]


def rows_of(profile: Sequence[Step]) -> Rows:
    durations = np.array([step.duration for step in profile])
    fewest = max(min(_FEWEST_IN_A_STEP, _USUAL_ROWS // len(profile)), 1)
    counts = np.maximum(np.rint(_USUAL_ROWS * durations / durations.sum()).astype(np.intp), fewest)
    first = np.append(0, np.cumsum(counts))
    edges = np.interp(np.arange(first[-1] + 1), first, np.append(0, np.cumsum(durations)))
    return Rows(edges, first, durations)


def tables(
    params: ProfileParams, by_step: Mapping[str, Any], by_row: Mapping[str, Any]
) -> dict[str, dict[str, Any]]:
    """`steps` and `timeline`: when each row is and the inputs that hold in it, and then these columns."""
    changes = [dict(step.changes) for step in params.profile]

    def table(rows: Rows, columns: Mapping[str, Any]) -> dict[str, Any]:
        changed = [changes[step] for step in rows.step]
        inputs = {
            name: [each.get(name, getattr(params, name)) for each in changed] for name in params.varying
        }
        return {"step": rows.step + 1, "start": rows.edges[:-1], "end": rows.edges[1:], **inputs, **columns}

    rows = rows_of(params.profile)
    return {"steps": table(Rows.one_per_step(rows.durations), by_step), "timeline": table(rows, by_row)}


def _read_step(params: type[ProfileParams], number: int, entry: Any) -> Step:
    entry = entry.to_dict() if isinstance(entry, Step) else entry
    checker = _step_params(params)
    if not isinstance(entry, dict) or "duration" not in entry:
        problem = f"it must have a duration, as in {_EXAMPLE[1:-1]}; got {reprlib.repr(entry)}."
    elif strays := [name for name in entry if name not in checker.model_fields]:
        problem = f"it cannot change {reprlib.repr(strays[0])}, only {', '.join(params.varying)}."
    else:
        try:
            values = vars(checker.model_validate(entry))
        except Invalid as refusal:
            problem = refusal.message
        else:
            changes = tuple((name, values[name]) for name in params.varying if name in entry)
            return Step(values["duration"], changes, values.get("crash", False))
    raise Invalid(in_step(number, problem), ["profile"])


@cache
def _step_params(params: type[ProfileParams]) -> type[Params]:
    known = params.model_fields
    fields: dict[str, Any] = {name: (known[name].annotation, known[name]) for name in params.varying}
    fields |= {"crash": (bool, False)} if params.can_crash else {}
    return create_model("StepParams", __base__=Params, duration=(_Duration, 1), **fields)
