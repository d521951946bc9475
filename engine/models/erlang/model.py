"""The many-server queue, as shared code knows it."""

from ...model import Composed, Method, Model
from . import transient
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
from .targets import METRIC_OF

_LAWS = ("service_law", "service_scv", "patience_law", "patience_scv", "redial_delay")


MODEL = Model(
    "erlang",
    transient.METRICS | METRICS,
    methods={
        "formula": Method(ErlangParams, formula, ignores=_LAWS),
        "exact": Method(ErlangParams, exact, ignores=_LAWS),
        "simulate": Method(SimulationParams, SIMULATOR),
        "design": Method(DesignParams, design, varies=("servers",), ignores=_LAWS),
        "capacity": Method(CapacityParams, capacity, varies=("arrival_rate",), ignores=_LAWS),
        "auto": Method(ErlangParams, Composed(lambda params, ask: ask("exact", params)), ignores=_LAWS),
        "by_servers": Method(ByServersParams, Composed(by_servers), ignores=_LAWS),
        "by_arrival_rate": Method(ByArrivalRateParams, Composed(by_arrival_rate), ignores=_LAWS),
        "heavy_traffic": Method(
            LoadParams,
            heavy_traffic,
            varies=("mean_patience", "answer_within"),
            ignores=(*_LAWS, "queue_limit", "redial_probability"),
        ),
        "accuracy": Method(ErlangParams, Composed(accuracy), ignores=_LAWS),
        "distribution": Method(ErlangParams, distribution, ignores=_LAWS),
        "events": EVENTS,
        "transient": transient.CHANGING.method(),
    },
    targets=METRIC_OF,
    estimates=lambda params: ["arrival_rate", "mean_service", "mean_patience"],
    require_stable=require_stable,
    replay=REPLAY,
)
