"""The many-server queue, as shared code knows it."""

from ...model import Composed, Method, Model
from ...sampling.reruns import over_profiles
from . import costs, transient
from .accuracy import accuracy
from .curves import by_arrival_rate, by_servers
from .design import capacity, design
from .distribution import distribution
from .events import METHOD as EVENTS
from .exact import exact
from .formula import formula
from .heavy_traffic import heavy_traffic
from .metrics import METRICS
from .params import (
    ByArrivalRateParams,
    ByServersParams,
    CapacityParams,
    DesignParams,
    ErlangParams,
    LoadParams,
    SimulationParams,
)
from .replay import REPLAY
from .simulation import SIMULATOR
from .stability import require_stable
from .surge import FOLLOWER
from .targets import METRIC_OF

_SIMULATED = ("service_law", "service_scv", "patience_law", "patience_scv", "redial_delay")


MODEL = Model(
    "erlang",
    transient.METRICS | METRICS,
    methods={
        "formula": Method(ErlangParams, formula, ignores=_SIMULATED, cost=costs.formula),
        "exact": Method(ErlangParams, exact, ignores=_SIMULATED, cost=costs.exact),
        "simulate": Method(SimulationParams, SIMULATOR),
        "design": Method(DesignParams, design, varies=("servers",), ignores=_SIMULATED, cost=costs.design),
        "capacity": Method(
            CapacityParams, capacity, varies=("arrival_rate",), ignores=_SIMULATED, cost=costs.capacity
        ),
        "auto": Method(
            ErlangParams,
            Composed(lambda params, ask: ask("exact", params)),
            ignores=_SIMULATED,
            cost=costs.exact,
        ),
        "by_servers": Method(ByServersParams, Composed(by_servers), ignores=_SIMULATED, cost=costs.curve),
        "by_arrival_rate": Method(
            ByArrivalRateParams, Composed(by_arrival_rate), ignores=_SIMULATED, cost=costs.by_arrival_rate
        ),
        "heavy_traffic": Method(
            LoadParams,
            heavy_traffic,
            varies=("mean_patience", "answer_within"),
            ignores=(*_SIMULATED, "queue_limit", "redial_probability"),
            cost=lambda params: 3e-3,
        ),
        "accuracy": Method(ErlangParams, Composed(accuracy), ignores=_SIMULATED, cost=costs.curve),
        "distribution": Method(ErlangParams, distribution, ignores=_SIMULATED, cost=costs.distribution),
        "events": EVENTS,
        "transient": transient.CHANGING.method(simulate=over_profiles(FOLLOWER, transient.CHANGING.result)),
    },
    targets=METRIC_OF,
    estimates=lambda params: ["arrival_rate", "mean_service", "mean_patience"],
    require_stable=require_stable,
    replay=REPLAY,
)
