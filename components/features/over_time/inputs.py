"""The tab's URL keys. A page's inputs inherit them, so they are part of its links and scenarios."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field, field_validator

from waitfront.core import Help, Labels, Slider
from waitfront.over_time.profile import LONGEST, ProfileParams, Steps, read_steps

from ...frame.inputs import PageInputs

Shape = Literal["spike", "step", "ramp", "lost_server", "day", "flat"]
Height = Annotated[
    float,
    Field(
        ge=0,
        le=1000,
        title="Peak traffic",
        description="The arrivals at the peak, as a multiple of the usual.",
    ),
    Slider(0.5, 4, 0.05),
    Help("times the usual load", "Divide the arrival rate in your worst recent burst by the usual one."),
]
_PROFILE = ProfileParams.model_fields["profile"]


class SurgeInputs(PageInputs):
    transient: ClassVar[type[ProfileParams]]  # the model's inputs for `transient`

    shape: Annotated[
        Shape | None,
        Field(
            title="What happens",
            description="Automatic shows a spike, or the next minutes if the queue is already overloaded.",
        ),
        Labels(
            none="Automatic",
            spike="A spike",
            step="A rise that stays",
            ramp="A gradual rise",
            lost_server="A lost {server}",
            day="A day",
            flat="No change",
        ),
        Help("a choice", "Take the one nearest to your last incident, then edit its steps if need be."),
    ] = None
    surge_height: Height = 2
    capacity_lost: Annotated[
        float | None,
        Field(
            ge=0,
            le=0.99,
            title="Capacity lost",
            description="If empty, one {server} is lost, or half the speed of the only one.",
        ),
        Labels(none="auto"),
        Slider(0, 0.9, 0.01),
        Help("share", "Take the part that fails together, such as one zone in three or one team."),
    ] = None
    surge_length: Annotated[
        float | None,
        Field(
            ge=1e-6,
            le=LONGEST / 1000,
            title="How long it lasts",
            description="How long the change lasts. If empty, long enough for this system to feel it.",
        ),
        Labels(none="auto"),
        Slider(0.1, 10_000, log=True),
        Help("{time_units}", "Time a real burst, or how long it takes you to add capacity."),
    ] = None
    start: Annotated[Literal["steady", "empty"], ProfileParams.model_fields["start"]] = "steady"
    profile: Annotated[Steps | None, _PROFILE, Field(title="Your own steps")] = None

    @field_validator("profile", mode="before")
    @classmethod
    def _read_profile(cls, given: Any) -> Any:
        return None if given is None else read_steps(cls.transient, given)
