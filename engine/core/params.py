"""The base of every model's inputs: frozen, hashable, and refusing bad values in plain words."""

import difflib
import reprlib
from typing import Annotated, Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ModelWrapValidatorHandler, ValidationError, model_validator

from .errors import Invalid
from .fields import Help, Labels, specs
from .words import PAPERS, current_vocabulary, filled, in_brackets, significant, slots

Other = TypeVar("Other", bound="Params")
_MOST_COMPLAINTS = 10
MOST_JOBS = 10**10

# The ranges that many inputs have in common.
Share = Annotated[float, Field(ge=0, le=1)]
OptionalShare = Annotated[float | None, Field(ge=0, le=1)]
Positive = Annotated[float, Field(ge=1e-9, le=1e9)]
NonNegative = Annotated[float, Field(ge=0, le=1e9)]


def _in_the_papers_words(schema: dict[str, Any]) -> None:
    for described in schema["properties"].values():
        for key in described.keys() & {"title", "description"}:
            described[key] = filled(described[key], slots(PAPERS))


class Params(BaseModel):
    """Validated inputs. Bad values raise `Invalid`, however the object is built."""

    model_config = ConfigDict(
        frozen=True,
        defer_build=True,  # a command uses few of the classes
        extra="forbid",
        allow_inf_nan=False,
        validate_default=True,
        json_schema_extra=_in_the_papers_words,
    )

    @model_validator(mode="wrap")
    @classmethod
    def _refuse_in_plain_words(cls, given: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        if isinstance(given, cls):
            return given
        if not isinstance(given, dict):
            raise Invalid(f"The inputs must be names with values (a JSON object); got {reprlib.repr(given)}.")
        known = specs(cls)
        # Pydantic would take True for the number 1.
        wrong = [
            name
            for name, value in given.items()
            if isinstance(value, bool) and name in known and known[name].kind != "boolean"
        ]
        try:
            params = handler(given)
        except ValidationError as error:
            wrong += [str(detail["loc"][0]) if detail["loc"] else "inputs" for detail in error.errors()]
        if wrong:
            wrong = list(dict.fromkeys(wrong))[:_MOST_COMPLAINTS]
            raise Invalid(" ".join(cls._complaint(name, given.get(name)) for name in wrong), wrong)
        return params

    @classmethod
    def _complaint(cls, name: str, value: Any) -> str:
        known = specs(cls)
        if name in known:
            got = (
                significant(value, 15)
                if type(value) is float and current_vocabulary().labels
                else reprlib.repr(value)
            )
            return f"{known[name].title}{in_brackets(name)} must be {known[name].allowed}; got {got}."
        close = difflib.get_close_matches(name[:100], known, n=1)
        remedy = f"Did you mean {close[0]}?" if close else "Remove it, or check its spelling."
        return f"There is no input called {reprlib.repr(name)}. {remedy}"

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some inputs changed (`model_copy` would skip validation)."""
        return self.to(type(self), **changes)

    def to(self, other: type[Other], /, **changes: Any) -> Other:
        """The inputs that `other` shares with these, as an `other`."""
        names = other.model_fields
        shared = {name: value for name, value in self.__dict__.items() if name in names}
        return other.model_validate(shared | changes)


class RunParams(Params):
    """What every simulation takes beside its model's inputs."""

    seed: Annotated[
        int,
        Field(ge=0, le=2**53 - 1, title="Random seed", description="The same seed gives the same answer."),
        Help("a whole number", "Any will do. Change it to see how much of a result is chance."),
    ] = 0
    jobs: Annotated[
        int | None,
        Field(
            ge=100,
            le=MOST_JOBS,
            title="Arrivals to simulate",
            description="The total over all runs. If a margin of error is set too, this is the most to use.",
        ),
        Labels(none="automatic"),
        Help("arrivals", "Empty runs until the precision is met. Four times as many halve an interval."),
    ] = None
    precision: Annotated[
        float | None,
        Field(
            ge=1e-4,
            le=0.5,
            title="Stop at this margin of error",
            description="The run stops once its main numbers are this precise, as a share of their values. "
            "It is 1% unless you set the arrivals.",
        ),
        Labels(none="automatic"),
        Help("share", "5% is enough to see a trend. Halving it makes a run four times as long."),
    ] = None
