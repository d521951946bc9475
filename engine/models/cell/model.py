"""The mobile cell, as shared code knows it."""

from ...core import OVERTIME, Surges, fewer_servers
from ...model import Composed, Method, Model, decision_methods
from . import events, transient
from .curves import by_load, by_priority, by_servers
from .design import DECISION, quick_design
from .exact import distribution, exact
from .formula import formula
from .metrics import METRICS
from .params import AutoParams, CellParams, DesignParams, SimulationParams
from .simulation import SIMULATOR
from .state_space_collapse import state_space_collapse
from .transient_simulation import TRANSIENT_SIMULATOR

_ESTIMATES = ("setup_rate", "handover_rate", "mean_service", "setup_patience", "handover_patience")

MODEL = Model(
    "cell",
    METRICS,
    methods={
        "formula": Method(CellParams, formula),
        "exact": Method(CellParams, exact),
        "simulate": Method(SimulationParams, SIMULATOR),
        **decision_methods(DECISION, DesignParams, AutoParams, varies=("servers",)),
        "quick_design": Method(DesignParams, Composed(quick_design), varies=("servers",)),
        "by_servers": Method(CellParams, Composed(by_servers)),
        "by_load": Method(CellParams, Composed(by_load)),
        "by_priority": Method(CellParams, Composed(by_priority)),
        "collapse": Method(CellParams, state_space_collapse),
        "distribution": Method(CellParams, distribution),
        "events": events.EVENTS_MODEL.method(transient.TransientParams, CellParams),
        "transient": transient.TRANSIENT_MODEL.method(TRANSIENT_SIMULATOR),
    },
    surges=Surges(
        editable=("setup_rate", "handover_rate", "servers"),
        usual_length=lambda params: 2 * params.mean_service,
        weakened=fewer_servers,
        measures=("setup_drop_probability", "handover_drop_probability"),
        lingers=0,
        is_swamped=lambda params: params.load > params.servers,
        leaving=OVERTIME,
    ),
    decision=DECISION,
    estimates=lambda params: _ESTIMATES,
)
