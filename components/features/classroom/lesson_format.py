"""What a lesson file may hold. docs/teaching.md describes it for teachers."""

import tomllib
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from waitfront import Invalid

_MOST_COMPLAINTS = 3

Text = Annotated[str, Field(min_length=1, max_length=2000)]
Values = Annotated[dict[str, bool | int | float | str], Field(max_length=50)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Choice(_Table):
    text: Text
    right_if: Text


class Point(_Table):
    text: Annotated[str, Field(min_length=1, max_length=200)]
    x: float | Text
    y: float | Text
    side: Literal["above", "below", "left", "right"] | None = None
    plot: Annotated[int, Field(ge=1, le=20)] = 1


class LessonStep(_Table):
    say: Text
    do: Text | None = None
    choices: Annotated[list[Choice], Field(max_length=6)] = []
    set: Values = {}
    panel: str | None = None
    chart: str | None = None
    layers: Annotated[int, Field(ge=0, le=100)] | None = None
    chart_only: bool = False
    ghost: bool = False
    lock: bool = False
    sweep: str | None = None
    slider: str | None = None
    marks: Annotated[list[Point], Field(max_length=8)] = []
    up_to: Annotated[float, Field(gt=0, allow_inf_nan=False)] | None = None
    plots: Annotated[int, Field(ge=1, le=20)] | None = None
    with_queue: bool = False

    @model_validator(mode="after")
    def _upgraded(self) -> Self:
        """Redirect an old lesson's panel "wrong-by" to "stress", which has taken over its tables."""
        if self.panel == "wrong-by":
            self.panel, self.chart, self.layers, self.marks = "stress", None, None, []
        return self


class LessonFile(_Table):
    version: Literal[1]
    title: Annotated[str, Field(min_length=1, max_length=120)]
    minutes: Annotated[int, Field(ge=1, le=240)]
    page: str
    source: Annotated[str, Field(max_length=300)] = ""
    optional: bool = False
    headlines: bool = True
    inputs: Values = {}
    numbers: Annotated[dict[str, Text], Field(max_length=50)] = {}
    steps: Annotated[list[LessonStep], Field(min_length=2, max_length=40)]


def parse(text: str) -> LessonFile:
    try:
        lesson = LessonFile.model_validate(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise Invalid(f"It is not valid TOML: {error}.") from None
    except ValidationError as error:
        complaints = [f"{_place(each['loc'])}: {each['msg']}." for each in error.errors()]
        raise Invalid(" ".join(complaints[:_MOST_COMPLAINTS])) from None
    if lesson.steps[-1].choices or not any(step.choices for step in lesson.steps):
        raise Invalid("A lesson needs a step with choices, and a step after it that reveals the answer.")
    if lesson.steps[0].ghost or lesson.steps[0].lock:
        raise Invalid("Step 1 has no step before it to keep as a ghost or to lock the axes to.")
    return lesson


def _place(location: tuple[int | str, ...]) -> str:
    """Such as "steps 2 say", counting from 1 as a teacher does."""
    return " ".join(str(part + 1) if isinstance(part, int) else part for part in location)
