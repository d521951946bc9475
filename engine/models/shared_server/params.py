"""The shared server's inputs."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ...core import Help, Labels, OptionalShare, Positive, RunParams, Slider, Symbol
from ...sampling import laws
from .levels import MOST_LEVELS, Level, read_levels, sub_policy

MOST_THRESHOLD = 1_000_000
MOST_COUNTS = 500
SLOWEST, FASTEST = 1e-6, 1e6

Share = Annotated[float, Field(ge=0, le=1), Slider(0, 1, 0.01)]


class SystemParams(laws.WithLaws):
    """The traffic and the way eager jobs are served: all that the achievable region depends on."""

    eager_load: Annotated[
        float,
        Field(
            ge=0,
            le=1000,
            title="{Eager} load",
            description="The share of the server that {eager_jobs} would take if none were lost.",
        ),
        Symbol("ρ_ε"),
        Slider(0, 3, 0.01),
        Help(
            "times the whole server, so 0.4 is 40% of it",
            "Multiply the {eager_jobs} that arrive {per_time}, lost ones included, by the time that one "
            "would take with the whole server. It may exceed 1.",
        ),
    ] = 0.4
    tolerant_arrival_rate: Annotated[
        Positive,
        Field(title="{Tolerant} arrival rate", description="{Tolerant_jobs} that arrive {per_time}."),
        Symbol("λ_τ"),
        Slider(0.1, 20, 0.1),
        Help("{tolerant_jobs} {per_time}", "Count them over a busy stretch, and divide by its length."),
    ] = 4
    tolerant_service_rate: Annotated[
        Positive,
        Field(
            title="{Tolerant} service rate",
            description="{Tolerant_jobs} that the whole server can finish {per_time}.",
        ),
        Symbol("μ_τ"),
        Slider(0.1, 20, 0.1),
        Help(
            "{tolerant_jobs} {per_time}",
            "Time {a_tolerant_job} on an idle server, and take 1 ÷ the average of that time.",
        ),
    ] = 8
    eager_places: Annotated[
        int,
        Field(
            ge=1,
            le=10_000,
            title="{Eager} places",
            description="How many {eager_jobs} can be served at once.",
        ),
        Symbol("K"),
        Slider(1, 50),
        Help("{eager_jobs}", "Count the lines, channels or workers that {eager_jobs} may hold."),
    ] = 5
    sharing: Annotated[
        Literal["cd", "ps"],
        Field(
            title="How {eager_jobs} share",
            description="Each place may have a fixed, equal slice of the server (capacity division). "
            "Or the {eager_jobs} present may split all of it evenly (processor sharing).",
        ),
        Labels(cd="A fixed slice each", ps="Split evenly"),
        Help(
            "a choice",
            "Choose a fixed slice if {an_eager_job} goes at one pace however idle the server is, as a "
            "phone call does.",
        ),
    ] = "cd"
    open_places: Annotated[
        int | None,
        Field(
            ge=1,
            le=10_000,
            title="Places open",
            description="Under capacity division, how many of the places {eager_jobs} may use.",
        ),
        Labels(none="all"),
        Help("places", "Close some to keep that part of the server for {tolerant_jobs}."),
    ] = None
    room: Annotated[
        int,
        Field(
            ge=0,
            le=1000,
            title="Waiting room",
            description="How many {eager_jobs} may wait, in order, while every open place is taken.",
        ),
        Slider(0, 20),
        Help("{eager_jobs}", "Leave it at 0 if {an_eager_job} that finds no place is lost at once."),
    ] = 0
    join: Annotated[
        Share,
        Field(
            title="Share willing to wait",
            description="The chance that {an_eager_job} enters the waiting room rather than leave.",
        ),
        Help("share", "Of those that find every place taken and room to wait, count the share that stay."),
    ] = 1
    patience_rate: Annotated[
        float,
        Field(
            ge=0,
            le=1e6,
            title="Rate of giving up",
            description="Each waiting {eager_job} leaves at this multiple of the {eager} service rate.",
        ),
        Slider(0, 5, 0.05),
        Help(
            "a multiple of the {eager} service rate",
            "Divide the time that {an_eager_job} would take with the whole server by the average time that "
            "it will wait.",
        ),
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
        Help(
            "times today’s server",
            "Leave it at 1 for the server that you measured; 1.2 is one that is 20% faster.",
        ),
    ] = 1
    eager_law: Annotated[
        laws.LawChoice,
        Field(
            title="Distribution of {eager} sizes", description="The exact method needs it to be exponential."
        ),
        Help(
            "a choice",
            "Choose the shape that is most like a histogram of your {eager} sizes, or leave it to follow "
            "their variability.",
        ),
    ] = None
    eager_scv: Annotated[
        float,
        Field(
            ge=0,
            le=1000,
            title="Variability of {eager} sizes",
            description="How much sizes differ: 0 if all are alike, 1 if exponential, 10 if a few are huge.",
        ),
        Slider(0, 20, 0.1),
        Help("no unit", "Divide the variance of the {eager} sizes by the square of their average."),
    ] = 1

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        sub_policy(self)
        return self

    @property
    def eager_load_at_speed(self) -> float:
        return self.eager_load / self.speed

    @property
    def is_exponential(self) -> bool:
        """Whether eager sizes are. Tolerant sizes always are."""
        return laws.is_exponential(self.eager_law, self.eager_scv)

    @property
    def offered_load(self) -> float:
        """The load of eager and tolerant jobs together, on a server of speed 1."""
        return self.eager_load + self.tolerant_arrival_rate / self.tolerant_service_rate

    @property
    def tolerant_load(self) -> float:
        return self.tolerant_arrival_rate / (self.tolerant_service_rate * self.speed)


class SharedServerParams(SystemParams):
    """A system and the policy that admits its eager jobs."""

    threshold: Annotated[
        int | None,
        Field(
            ge=0,
            le=MOST_THRESHOLD,
            title="Threshold",
            description="{Eager_jobs} are turned away while this many {tolerant_jobs} are present, counting "
            "the one in service. Type “none” to ignore the queue.",
        ),
        Symbol("L"),
        Slider(0, 40),
        Help(
            "{tolerant_jobs}",
            "This is your decision. Raise it to lose fewer {eager_jobs}, and lower it to finish "
            "{tolerant_jobs} sooner.",
        ),
    ] = 3
    p_below: Annotated[
        Share,
        Field(
            title="Share admitted below the threshold",
            description="The share of {eager_jobs} let in while the queue is shorter than the threshold.",
        ),
        Help("share", "The best policies leave it at 100%. With no threshold it always applies."),
    ] = 1
    p_above: Annotated[
        Share,
        Field(
            title="Share admitted from the threshold on",
            description="The share of {eager_jobs} let in once the queue has reached the threshold.",
        ),
        Help("share", "The best policies leave it at 0%."),
    ] = 0
    p_at_threshold: Annotated[
        OptionalShare,
        Field(
            title="Share admitted at exactly the threshold",
            description="The share of {eager_jobs} let in while the queue is exactly at the threshold.",
        ),
        Slider(0, 1, 0.01),
        Help("share", "Use it for a policy between two whole thresholds, to meet a target exactly."),
    ] = None
    eager_service_rate: Annotated[
        Positive,
        Field(
            title="{Eager} service rate",
            description="{Eager_jobs} that the whole server can finish {per_time}. "
            "The approximation assumes that it is very high.",
        ),
        Symbol("μ_ε"),
        Slider(1, 1000, log=True),
        Help(
            "{eager_jobs} {per_time}",
            "Take 1 ÷ the average time of {an_eager_job}; under capacity division, the number of places ÷ "
            "that time.",
        ),
    ] = 100
    levels: Annotated[
        tuple[float | Level, ...] | None,
        Field(
            max_length=MOST_LEVELS,
            title="Share admitted at each queue length",
            description="This replaces the threshold. It has one entry for 0, 1, 2, ... "
            "{tolerant_jobs}, the last repeating. An entry is a share, or an object such as "
            '{"p": 0.5, "sharing": "ps"}.',
        ),
        Help("a list of shares", "Start from your threshold, and change one share at a time."),
        BeforeValidator(read_levels),
    ] = None
    flush: Annotated[
        bool,
        Field(
            title="Drop admitted {eager_jobs}",
            description="Drop every {eager_job} at each {tolerant} arrival and departure; they count as "
            "lost. It makes no difference to the approximation.",
        ),
        Help(
            "yes or no",
            "Leave it off unless your server really drops admitted {eager_jobs}; the papers use it in "
            "proofs.",
        ),
    ] = False
    percentiles: Annotated[
        bool,
        Field(
            title="Percentiles",
            description="Also give percentiles of the time to finish, with jobs served in order of arrival.",
        ),
        Help("yes or no", "Turn it off if the averages are enough; they come much sooner."),
    ] = True
    counts: Annotated[
        int,
        Field(
            ge=0,
            le=MOST_COUNTS,
            title="{Tolerant} counts to list",
            description="Also give the share of time with 0, 1, ... {tolerant_jobs} present, for this many "
            "counts.",
        ),
        Help("counts", "A few times the average number present shows nearly all of the time."),
    ] = 0

    @model_validator(mode="after")
    def _levels_have_sub_policies(self) -> Self:
        for level in self.levels or ():
            if isinstance(level, Level):
                sub_policy(self, level)
        return self

    @property
    def eager_arrival_rate(self) -> float:
        return self.eager_load * self.eager_service_rate

    @property
    def arrival_rate(self) -> float:
        return self.eager_arrival_rate + self.tolerant_arrival_rate


class SimulationParams(RunParams, SharedServerParams):
    """A system, its policy, and how long to simulate it."""
