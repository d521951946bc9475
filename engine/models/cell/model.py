"""The mobile cell, as shared code knows it."""

from ...model import Ask, Composed, Method, Model
from ...results import Result
from ...sampling.reruns import over_profiles
from . import transient
from .collapse import collapse
from .curves import by_load, by_priority, by_servers, curve_seconds
from .design import METRIC_OF, design, design_seconds, quick_design, quick_design_seconds
from .events import METHOD as EVENTS
from .exact import distribution, exact
from .formula import formula
from .metrics import METRICS
from .params import CellParams, DesignParams, SimulationParams
from .simulation import SIMULATOR
from .surge import FOLLOWER
from .truncation import QUICK_STATES, STATES_A_SECOND, cut, seconds

_ESTIMATES = ("setup_rate", "handover_rate", "mean_service", "setup_patience", "handover_patience")


def _auto(params: CellParams, ask: Ask) -> Result:
    """The exact chain where it is quick, and otherwise the limit."""
    return ask("exact" if cut(params).states <= QUICK_STATES else "formula", params)


def _auto_seconds(params: CellParams) -> float:
    return seconds(params) if cut(params).states <= QUICK_STATES else 1e-3


MODEL = Model(
    "cell",
    transient.METRICS | METRICS,
    methods={
        "formula": Method(CellParams, formula, cost=lambda params: 1e-3),
        "exact": Method(CellParams, exact, cost=seconds),
        "simulate": Method(SimulationParams, SIMULATOR),
        "design": Method(DesignParams, design, varies=("servers",), cost=design_seconds),
        "auto": Method(CellParams, Composed(_auto), cost=_auto_seconds),
        "quick_design": Method(
            DesignParams, Composed(quick_design), varies=("servers",), cost=quick_design_seconds
        ),
        "by_servers": Method(CellParams, Composed(by_servers), cost=curve_seconds),
        "by_load": Method(CellParams, Composed(by_load), cost=curve_seconds),
        "by_priority": Method(CellParams, Composed(by_priority), cost=curve_seconds),
        "collapse": Method(CellParams, collapse, cost=lambda params: QUICK_STATES / STATES_A_SECOND),
        "distribution": Method(CellParams, distribution, cost=seconds),
        "events": EVENTS,
        "transient": transient.CHANGING.method(simulate=over_profiles(FOLLOWER, transient.CHANGING.result)),
    },
    targets=METRIC_OF,
    estimates=lambda params: _ESTIMATES,
)
