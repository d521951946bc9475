"""The mobile cell, as shared code knows it."""

from ...model import Ask, Composed, Method, Model
from ...results import Result
from .design import METRIC_OF, design
from .events import METHOD as EVENTS
from .exact import exact
from .formula import formula
from .metrics import METRICS
from .params import CellParams, DesignParams, SimulationParams
from .simulation import SIMULATOR
from .truncation import MOST_STATES, cut

_QUICK_STATES = 25_000
_ESTIMATES = ("setup_rate", "handover_rate", "mean_service", "setup_patience", "handover_patience")


def _exact_cost(params: CellParams) -> float:
    """A solve costs about the same per state. A chain that is too large is refused at once."""
    return states / 100_000 if (states := cut(params).states) <= MOST_STATES else 0


def _auto(params: CellParams, ask: Ask) -> Result:
    """The exact chain where it is quick, and otherwise the limit."""
    return ask("exact" if cut(params).states <= _QUICK_STATES else "formula", params)


MODEL = Model(
    "cell",
    METRICS,
    methods={
        "formula": Method(CellParams, formula),
        "exact": Method(CellParams, exact, cost=_exact_cost),
        "simulate": Method(SimulationParams, SIMULATOR),
        "design": Method(DesignParams, design, varies=("servers",)),
        "auto": Method(CellParams, Composed(_auto)),
        "events": EVENTS,
    },
    targets=METRIC_OF,
    estimates=lambda params: _ESTIMATES,
)
