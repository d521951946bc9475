"""The many-server queue, as shared code knows it."""

from ...core import OVERTIME, Surges, fewer_servers
from ...model import Composed, Method, Model, decision_methods
from . import events, transient
from .accuracy import accuracy, heavy_traffic
from .curves import by_arrival_rate, by_servers
from .design import DECISION
from .exact import distribution, exact
from .formula import formula
from .metrics import METRICS
from .params import (
    AutoParams,
    ByArrivalRateParams,
    ByServersParams,
    CapacityParams,
    DesignParams,
    ErlangParams,
    LawParams,
    LoadParams,
    PlayedParams,
    SimulationParams,
)
from .replay import REPLAY
from .simulation import SIMULATOR
from .staffing import capacity
from .transient_simulation import TRANSIENT_SIMULATOR

_SIMULATED = ("redial_delay",)  # the formulas take every redial to come much later, and say so


MODEL = Model(
    "erlang",
    METRICS,
    methods={
        "formula": Method(ErlangParams, formula, ignores=_SIMULATED),
        "exact": Method(ErlangParams, exact, ignores=_SIMULATED),
        "simulate": Method(SimulationParams, SIMULATOR),
        **decision_methods(DECISION, DesignParams, AutoParams, varies=("servers",)),
        "capacity": Method(CapacityParams, capacity, varies=("arrival_rate",), ignores=_SIMULATED),
        "by_servers": Method(ByServersParams, by_servers, ignores=_SIMULATED),
        "by_arrival_rate": Method(ByArrivalRateParams, Composed(by_arrival_rate), ignores=_SIMULATED),
        "heavy_traffic": Method(
            LoadParams,
            heavy_traffic,
            varies=("mean_patience", "answer_within"),
            ignores=(*_SIMULATED, "queue_limit", "redial_probability"),
        ),
        "accuracy": Method(ErlangParams, Composed(accuracy), ignores=_SIMULATED),
        "distribution": Method(ErlangParams, distribution, ignores=_SIMULATED),
        "events": events.EVENTS_MODEL.method(transient.TransientParams, LawParams, PlayedParams),
        "transient": transient.TRANSIENT_MODEL.method(TRANSIENT_SIMULATOR),
    },
    surges=Surges(
        editable=("arrival_rate", "mean_service", "servers"),
        usual_length=lambda params: 2.5 * params.mean_service,
        weakened=fewer_servers,
        measures=("abandon_probability", "service_level", "mean_wait"),
        lingers=2,
        is_swamped=lambda params: params.load > params.servers,
        leaving=OVERTIME,
    ),
    decision=DECISION,
    estimates=lambda params: ["arrival_rate", "mean_service", "mean_patience"],
    replay=REPLAY,
)
