"""The shared server's inputs."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from ...fields import Labels, Slider, Symbol
from ...params import Params, RunParams
from ...sampling import laws
from .levels import MOST_LEVELS, Level, read_levels, sub_policy

MOST_THRESHOLD = 1_000_000
MOST_COUNTS = 500
SLOWEST, FASTEST = 1e-6, 1e6


class SystemParams(Params):
    """The traffic and the way eager jobs are served: all that the achievable region depends on."""

    eager_load: Annotated[
        float,
        Field(
            ge=0,
            le=1000,
            title="{Eager} load",
            description="The share of the server that {eager} jobs would take if none were lost.",
        ),
        Symbol("ρ_ε"),
        Slider(0, 3, 0.01),
    ] = 0.4
    tolerant_arrival_rate: Annotated[
        float,
        Field(
            ge=1e-9,
            le=1e9,
            title="{Tolerant} arrival rate",
            description="{Tolerant} jobs that arrive {per_time}.",
        ),
        Symbol("λ_τ"),
        Slider(0.1, 20, 0.1),
    ] = 4
    tolerant_service_rate: Annotated[
        float,
        Field(
            ge=1e-9,
            le=1e9,
            title="{Tolerant} service rate",
            description="{Tolerant} jobs that the whole server can finish {per_time}.",
        ),
        Symbol("μ_τ"),
        Slider(0.1, 20, 0.1),
    ] = 8
    eager_places: Annotated[
        int,
        Field(
            ge=1,
            le=10_000,
            title="{Eager} places",
            description="How many {eager} jobs can be served at once.",
        ),
        Symbol("K"),
        Slider(1, 50),
    ] = 5
    sharing: Annotated[
        Literal["cd", "ps"],
        Field(
            title="How {eager} jobs share",
            description="Capacity division gives each {eager} job 1/K of the server. "
            "Under processor sharing the {eager} jobs present split all of it.",
        ),
        Labels(cd="Capacity division", ps="Processor sharing"),
    ] = "cd"
    open_places: Annotated[
        int | None,
        Field(
            ge=1,
            le=10_000,
            title="Places open",
            description="Under capacity division, how many of the K places {eager} jobs may use.",
        ),
        Labels(none="all"),
    ] = None
    room: Annotated[
        int,
        Field(
            ge=0,
            le=1000,
            title="Waiting room",
            description="How many {eager} jobs may wait, in order, while every open place is taken.",
        ),
        Slider(0, 20),
    ] = 0
    join: Annotated[
        float,
        Field(
            ge=0,
            le=1,
            title="Share willing to wait",
            description="The chance that {an_eager} job enters the waiting room rather than balk.",
        ),
        Slider(0, 1, 0.01),
    ] = 1
    patience_rate: Annotated[
        float,
        Field(
            ge=0,
            le=1e6,
            title="Rate of giving up",
            description="Each waiting {eager} job leaves at this multiple of the {eager} service rate.",
        ),
        Slider(0, 5, 0.05),
    ] = 0
    speed: Annotated[
        float,
        Field(
            ge=SLOWEST,
            le=FASTEST,
            title="Server speed",
            description="A faster server: it multiplies both service rates and divides the {eager} load.",
        ),
        Slider(0.5, 3, 0.01),
    ] = 1
    eager_law: Annotated[
        laws.Law | None,
        Field(title="Law of {eager} sizes", description="The exact chain needs it to be exponential."),
        laws.LAW_LABELS,
    ] = None
    eager_scv: Annotated[
        float,
        Field(
            ge=0,
            le=1000,
            title="Variability of {eager} sizes",
            description="Their squared coefficient of variation: 0 if all are equal, 1 if exponential.",
        ),
        Slider(0, 20, 0.1),
    ] = 1

    @model_validator(mode="before")
    @classmethod
    def _fill_scv(cls, given: Any) -> Any:
        return laws.fill_fixed_scv(given, "eager_law", "eager_scv")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        laws.require_scv(self.eager_law, self.eager_scv, "eager_law", "eager_scv")
        sub_policy(self)
        return self


class SharedServerParams(SystemParams):
    """A system and the policy that admits its eager jobs."""

    threshold: Annotated[
        int | None,
        Field(
            ge=0,
            le=MOST_THRESHOLD,
            title="Threshold",
            description="The gate switches once this many {tolerant} jobs are present, counting the one in "
            "service. With none it never switches.",
        ),
        Symbol("L"),
        Slider(0, 40),
    ] = 3
    p_below: Annotated[
        float,
        Field(
            ge=0,
            le=1,
            title="Gate below the threshold",
            description="The share of {eager} jobs let in while fewer than L {tolerant} jobs are present.",
        ),
        Slider(0, 1, 0.01),
    ] = 1
    p_above: Annotated[
        float,
        Field(
            ge=0,
            le=1,
            title="Gate from the threshold on",
            description="The share of {eager} jobs let in while L or more {tolerant} jobs are present.",
        ),
        Slider(0, 1, 0.01),
    ] = 0
    p_at_threshold: Annotated[
        float | None,
        Field(
            ge=0,
            le=1,
            title="Gate at exactly the threshold",
            description="If set, the share of {eager} jobs let in while exactly L {tolerant} jobs are "
            "present.",
        ),
        Slider(0, 1, 0.01),
    ] = None
    eager_service_rate: Annotated[
        float,
        Field(
            ge=1e-9,
            le=1e9,
            title="{Eager} service rate",
            description="{Eager} jobs that the whole server can finish {per_time}. "
            "The formula takes it to be infinite.",
        ),
        Symbol("μ_ε"),
        Slider(1, 1000, log=True),
    ] = 100
    levels: Annotated[
        tuple[float | Level, ...] | None,
        Field(
            max_length=MOST_LEVELS,
            title="Sub-policy per {tolerant} count",
            description="In place of the threshold and its gates: one entry for 0, 1, 2, ... {tolerant} "
            'jobs, the last repeating. An entry is a gate, or an object such as {"p": 0.5, "sharing": "ps"}.',
        ),
    ] = None
    flush: Annotated[
        bool,
        Field(
            title="Flush {eager} jobs",
            description="Drop every {eager} job at each {tolerant} arrival and departure; they count as "
            "lost. It makes no difference in the limit.",
        ),
    ] = False
    percentiles: Annotated[
        bool,
        Field(
            title="Percentiles",
            description="Also give percentiles of {a_tolerant} job’s stay, first come first served.",
        ),
    ] = True
    counts: Annotated[
        int,
        Field(
            ge=0,
            le=MOST_COUNTS,
            title="{Tolerant} counts to list",
            description="Also give the share of time with 0, 1, ... {tolerant} jobs present, for this many "
            "counts, as the metrics number_is_0, number_is_1, ...",
        ),
    ] = 0

    @field_validator("levels", mode="before")
    @classmethod
    def _read_levels(cls, given: Any) -> Any:
        return read_levels(given)

    @model_validator(mode="after")
    def _levels_have_sub_policies(self) -> Self:
        for level in self.levels or ():
            if isinstance(level, Level):
                sub_policy(self, level)
        return self


class SimulationParams(RunParams, SharedServerParams):
    """A system, its policy, and how long to simulate it."""
