"""The inputs of the many-server queue. Any one time unit will do; the defaults are in seconds."""

from typing import Annotated

from pydantic import Field

from ...core import Help, Labels, Slider, Symbol
from ...core.params import NonNegative, OptionalShare, Params, Positive, RunParams, Share
from ...decide.decision import Priced
from ...sampling.laws import LawChoice, WithLaws

MOST_SERVERS = 1_000_000
MOST_ARRIVAL_RATE = 1e9
MUCH_LATER = 10  # service times: the mean delay of a redial, unless one is given

MeanService = Annotated[
    Positive,
    Field(title="Handling time", description="How long {a_job} takes, on average."),
    Symbol("1/μ"),
    Help(
        "{time_units}", "Add talk, hold and wrap-up time over a busy hour, and divide by the number answered."
    ),
]
ArrivalRate = Annotated[
    float,
    Field(ge=0, le=MOST_ARRIVAL_RATE, title="Arrival rate", description="{Jobs} {per_time}."),
    Symbol("λ"),
    Help(
        "calls {per_time}", "Count all that arrive in the busiest interval, answered or not, but not redials."
    ),
]
RedialDelay = Annotated[
    float | None,
    Field(
        ge=1e-9,
        le=1e9,
        title="Time until a redial",
        description="How long after a loss the next attempt comes, on average. If none is given, it is ten "
        "handling times. Only simulations and changing traffic use it.",
    ),
    Labels(none="much later"),
    Help("{time_units}", "In a log, average the time from a lost attempt to the same sender’s next."),
]
Servers = Annotated[
    int,
    Field(ge=1, le=MOST_SERVERS, title="{Servers}", description="How many {servers} are on duty at once."),
    Symbol("N"),
    Help("{servers}", "Count those at work or ready for it, not those on a break or on the roster."),
    Slider(1, 150),
]
_Variability = Annotated[float, Field(ge=0, le=1000), Slider(0, 10, 0.1)]


class CallerParams(Params):
    """How callers behave when all servers are busy, and what counts as a prompt answer."""

    mean_patience: Annotated[
        float | None,
        Field(
            ge=0,
            le=1e9,
            title="Average patience",
            description="How long a caller waits before giving up. With none, callers never give up "
            "(Erlang C); with 0, they are lost at once (Erlang B); anything else is Erlang A.",
        ),
        Symbol("1/β"),
        Help("{time_units}", "Add up everyone’s time in the queue, and divide by the number who gave up."),
    ] = None
    answer_within: Annotated[
        NonNegative,
        Field(title="Answer within", description="The longest wait that still counts as answered in time."),
        Symbol("t"),
        Help("{time_units}", "Take it from your promise: “80% in 20 seconds” makes it 20 seconds."),
    ] = 20
    queue_limit: Annotated[
        int | None,
        Field(
            ge=0,
            le=1_000_000,
            title="Queue limit",
            description="The most {jobs} that may wait at once. Any more are turned away.",
        ),
        Labels(none="no limit"),
        Slider(0, 50),
        Help("places", "Take your phone lines less the {servers} on duty, or the size of your buffer."),
    ] = None
    redial_probability: Annotated[
        Share,
        Field(
            title="Share that redial",
            description="The share of lost {jobs} that try again. Each redial then counts as a new attempt.",
        ),
        Symbol("p"),
        Slider(0, 1, 0.05),
        Help("a share", "Of the lost attempts in a log, count those whose sender is back within the hour."),
    ] = 0

    @property
    def never_waits(self) -> bool:
        """Erlang B."""
        return self.mean_patience == 0 or self.queue_limit == 0

    @property
    def loses_calls(self) -> bool:
        """All but Erlang C."""
        return self.mean_patience is not None or self.queue_limit is not None

    @property
    def redials(self) -> bool:
        return self.loses_calls and self.redial_probability > 0

    @property
    def answers_all(self) -> bool:
        """Whether every call is answered in the end, so that too many of them overload the servers."""
        return not self.loses_calls or self.redial_probability == 1


class ServiceParams(CallerParams):
    """The callers, and the work that each brings."""

    mean_service: MeanService = 240


class TrafficParams(ServiceParams):
    """Poisson arrivals of those callers."""

    arrival_rate: ArrivalRate = 0.2

    @property
    def load(self) -> float:
        """The offered load in erlangs."""
        return self.arrival_rate * self.mean_service


class ErlangParams(TrafficParams):
    """Traffic at identical servers, answered in order of arrival."""

    servers: Servers = 55


class LoadParams(Params):
    """Traffic at identical servers, whatever callers do when all are busy."""

    mean_service: MeanService = 240
    arrival_rate: ArrivalRate = 0.2
    servers: Servers = 55


class TargetParams(Params):
    """What the servers must achieve. Every target that is set must hold."""

    min_service_level: Annotated[
        OptionalShare,
        Field(
            title="Service level target",
            description="The service level: the share of {jobs} to answer in time. Lost ones are late.",
        ),
        Help("a share", "Take it from your promise. Call centres often ask for 80% in 20 seconds."),
    ] = None
    max_abandon: Annotated[
        OptionalShare,
        Field(title="Target: lose at most", description="The share that may be turned away or give up."),
        Help("a share", "Phone networks usually allow 1%, and call centres 2% to 5%."),
    ] = None
    max_mean_wait: Annotated[
        float | None,
        Field(
            ge=0,
            le=1e9,
            title="Longest average wait",
            description="A target for the wait, averaged over all {jobs}.",
        ),
        Help(
            "{time_units}", "Those answered at once count as 0, so those who do wait, wait longer than this."
        ),
    ] = None
    max_occupancy: Annotated[
        OptionalShare,
        Field(
            title="Highest occupancy", description="A target for the share of time that {a_server} is busy."
        ),
        Help("a share", "People seldom keep up more than 85% to 90% for long. Machines need no such target."),
    ] = None


class StaffingParams(TargetParams, CallerParams):
    """All that staffing needs beside the arrival rate and the service time."""

    shrinkage: Annotated[
        float,
        Field(
            ge=0,
            le=0.99,
            title="Shrinkage",
            description="The share of paid time lost to breaks, training and absence. At 30%, having 50 on "
            "duty takes 72 scheduled.",
        ),
        Help("a share", "Divide the paid hours spent away from the work by all paid hours; 30% is usual."),
    ] = 0


class CapacityParams(TargetParams, ServiceParams):
    """Servers and targets: how much traffic can they take?"""

    servers: Servers = 55
    shrinkage: Annotated[float, StaffingParams.model_fields["shrinkage"]] = 0


class ByServersParams(StaffingParams, ErlangParams):
    """A queue and any targets: what would other numbers of servers achieve?"""


class ByArrivalRateParams(CapacityParams, ErlangParams):
    """A queue and targets: what would other arrival rates do?"""


class LawParams(WithLaws):
    """The shapes of service and patience, which only a simulation can vary."""

    service_scv: Annotated[
        _Variability,
        Field(
            title="Variability of handling times",
            description="How much handling times differ: 0 if all are alike, 1 if they are exponential, and "
            "10 if a few are huge.",
        ),
        Help(
            "no unit", "Divide the standard deviation of the handling times by their average, and square it."
        ),
    ] = 1
    service_law: Annotated[
        LawChoice,
        Field(title="Distribution of handling times", description="Which handling times are how likely."),
        Help(
            "a choice",
            "Real ones are often lognormal. If you choose none, one is picked to fit the variability.",
        ),
    ] = None
    patience_scv: Annotated[
        _Variability,
        Field(
            title="Variability of patience",
            description="How much patience differs: 0 if it is the same for all, 1 if it is exponential.",
        ),
        Help("no unit", "Try 0 for a fixed timeout, and 2 or more for a mixed public."),
    ] = 1
    patience_law: Annotated[
        LawChoice,
        Field(title="Distribution of patience", description="Which lengths of patience are how likely."),
        Help("a choice", "A timeout is constant. If you choose none, one is picked to fit the variability."),
    ] = None


class PlayedParams(ErlangParams):
    """A queue as it is played call by call, where it matters when a redial comes."""

    redial_delay: RedialDelay = None

    @property
    def mean_redial_delay(self) -> float:
        return self.redial_delay or MUCH_LATER * self.mean_service


class SimulationParams(RunParams, LawParams, PlayedParams):
    """A queue, its distributions, and how long to simulate it."""


class DesignParams(Priced, LawParams, StaffingParams, TrafficParams):
    """Traffic and targets: how many servers does it need?"""

    redial_delay: RedialDelay = None


class AutoParams(TargetParams, LawParams, PlayedParams):
    """A queue, and the targets that its answer must be able to judge."""
