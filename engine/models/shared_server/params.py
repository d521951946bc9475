"""The shared server's inputs."""

from typing import Annotated, Literal

from pydantic import Field

from ...fields import Labels, Slider, Symbol
from ...params import Params, RunParams


class SystemParams(Params):
    """The traffic and the way eager jobs are served: all that the achievable region depends on."""

    eager_load: Annotated[
        float,
        Field(
            ge=0,
            le=1000,
            title="Eager load",
            description="The share of the server that eager jobs would take if none were lost.",
        ),
        Symbol("ρ_ε"),
        Slider(0, 3, 0.01),
    ] = 0.4
    tolerant_arrival_rate: Annotated[
        float,
        Field(
            ge=1e-9,
            le=1e9,
            title="Tolerant arrival rate",
            description="Tolerant jobs that arrive per unit of time.",
        ),
        Symbol("λ_τ"),
        Slider(0.1, 20, 0.1),
    ] = 4
    tolerant_service_rate: Annotated[
        float,
        Field(
            ge=1e-9,
            le=1e9,
            title="Tolerant service rate",
            description="Tolerant jobs that the whole server can finish per unit of time.",
        ),
        Symbol("μ_τ"),
        Slider(0.1, 20, 0.1),
    ] = 8
    eager_places: Annotated[
        int,
        Field(
            ge=1, le=10_000, title="Eager places", description="How many eager jobs can be served at once."
        ),
        Symbol("K"),
        Slider(1, 50),
    ] = 5
    sharing: Annotated[
        Literal["cd", "ps"],
        Field(
            title="How eager jobs share",
            description="Capacity division gives each eager job 1/K of the server. "
            "Under processor sharing the eager jobs present split all of it.",
        ),
        Labels(cd="Capacity division", ps="Processor sharing"),
    ] = "cd"


class SharedServerParams(SystemParams):
    """A system and the policy that admits its eager jobs."""

    threshold: Annotated[
        int | None,
        Field(
            ge=0,
            le=1_000_000,
            title="Threshold",
            description="The gate switches once this many tolerant jobs are present, counting the one in "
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
            description="The share of eager jobs let in while fewer than L tolerant jobs are present.",
        ),
        Slider(0, 1, 0.01),
    ] = 1
    p_above: Annotated[
        float,
        Field(
            ge=0,
            le=1,
            title="Gate from the threshold on",
            description="The share of eager jobs let in while L or more tolerant jobs are present.",
        ),
        Slider(0, 1, 0.01),
    ] = 0
    p_at_threshold: Annotated[
        float | None,
        Field(
            ge=0,
            le=1,
            title="Gate at exactly the threshold",
            description="If set, the share of eager jobs let in while exactly L tolerant jobs are present.",
        ),
        Slider(0, 1, 0.01),
    ] = None
    eager_service_rate: Annotated[
        float,
        Field(
            ge=1e-9,
            le=1e9,
            title="Eager service rate",
            description="Eager jobs that the whole server can finish per unit of time. "
            "The formula takes it to be infinite.",
        ),
        Symbol("μ_ε"),
        Slider(1, 1000, log=True),
    ] = 100


class SimulationParams(RunParams, SharedServerParams):
    """A system, its policy, and how long to simulate it."""
