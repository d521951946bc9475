"""The inputs of the many-server queue. Any one time unit will do; the defaults are in seconds."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ...fields import Slider, Symbol
from ...params import Params, RunParams
from ...sampling.laws import LAW_LABELS, Law, fill_fixed_scv, require_scv

MOST_SERVERS = 1_000_000
MOST_ARRIVAL_RATE = 1e9

MeanService = Annotated[
    float,
    Field(ge=1e-9, le=1e9, title="Mean service time", description="How long a call holds a server."),
    Symbol("1/μ"),
]
ArrivalRate = Annotated[
    float,
    Field(ge=0, le=MOST_ARRIVAL_RATE, title="Arrival rate", description="Calls {per_time}."),
    Symbol("λ"),
]
Servers = Annotated[
    int,
    Field(ge=1, le=MOST_SERVERS, title="Servers", description="The agents, lines or workers on duty."),
    Symbol("N"),
    Slider(1, 150),
]


class CallerParams(Params):
    """How callers behave when all servers are busy, and what counts as a prompt answer."""

    mean_patience: Annotated[
        float | None,
        Field(
            ge=0,
            le=1e9,
            title="Mean patience",
            description="How long a caller waits before giving up. With none, callers never give up "
            "(Erlang C); with 0, they are lost at once (Erlang B); anything else is Erlang A.",
        ),
        Symbol("1/β"),
    ] = None
    answer_within: Annotated[
        float,
        Field(
            ge=0,
            le=1e9,
            title="Answer within",
            description="The longest wait that still counts towards the service level.",
        ),
        Symbol("t"),
    ] = 20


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
        float | None,
        Field(
            ge=0,
            le=1,
            title="Least service level",
            description="The share of all calls to answer in time. A lost call is a miss.",
        ),
    ] = None
    max_abandon: Annotated[
        float | None,
        Field(ge=0, le=1, title="Most calls lost", description="The share of calls blocked or given up."),
    ] = None
    max_mean_wait: Annotated[
        float | None,
        Field(ge=0, le=1e9, title="Longest mean wait", description="The wait averaged over all calls."),
    ] = None
    max_occupancy: Annotated[
        float | None,
        Field(ge=0, le=1, title="Highest occupancy", description="The share of time that a server is busy."),
    ] = None


class StaffingParams(TargetParams, CallerParams):
    """All that staffing needs beside the arrival rate and the service time."""

    shrinkage: Annotated[
        float,
        Field(
            ge=0,
            le=0.99,
            title="Shrinkage",
            description="The share of scheduled time lost to breaks, training and absence.",
        ),
    ] = 0


class DesignParams(StaffingParams, TrafficParams):
    """Traffic and targets: how many servers does it need?"""


class CapacityParams(TargetParams, ServiceParams):
    """Servers and targets: how much traffic can they take?"""

    servers: Servers = 55


class ByServersParams(DesignParams, ErlangParams):
    """A queue and any targets: what would other numbers of servers achieve?"""


class ByArrivalRateParams(TargetParams, ErlangParams):
    """A queue and targets: what would other arrival rates do?"""


class LawParams(Params):
    """The shapes of service and patience, which only a simulation can vary."""

    service_scv: Annotated[
        float,
        Field(
            ge=0,
            le=1000,
            title="Service variability",
            description="Variance over squared mean of the service time: 0 is constant, 1 exponential.",
        ),
        Slider(0, 10, 0.1),
    ] = 1
    service_law: Annotated[
        Law | None,
        Field(title="Service law", description="The shape of the service time's distribution."),
        LAW_LABELS,
    ] = None
    patience_scv: Annotated[
        float,
        Field(
            ge=0,
            le=1000,
            title="Patience variability",
            description="Variance over squared mean of a caller's patience: 0 is constant, 1 exponential.",
        ),
        Slider(0, 10, 0.1),
    ] = 1
    patience_law: Annotated[
        Law | None,
        Field(title="Patience law", description="The shape of the patience's distribution."),
        LAW_LABELS,
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _fill_scvs(cls, given: Any) -> Any:
        given = fill_fixed_scv(given, "service_law", "service_scv")
        return fill_fixed_scv(given, "patience_law", "patience_scv")

    @model_validator(mode="after")
    def _check_scvs(self) -> Self:
        require_scv(self.service_law, self.service_scv, "service_law", "service_scv")
        require_scv(self.patience_law, self.patience_scv, "patience_law", "patience_scv")
        return self


class SimulationParams(RunParams, LawParams, ErlangParams):
    """A queue, its laws, and how long to simulate it."""
