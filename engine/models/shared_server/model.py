"""The shared server, as shared code knows it."""

from ...model import Ask, Composed, Method, Model
from ...results import Result
from . import theory
from .alternatives import alternatives, capacity
from .costs import PriceParams, cheapest
from .design import attainable, design
from .events import METHOD as EVENTS
from .exact import exact
from .formula import formula
from .metrics import METRICS
from .optimum import optimum
from .params import SharedServerParams, SimulationParams, SystemParams
from .region import FrontierParams, frontier, region
from .replay import REPLAY
from .simulation import SIMULATOR
from .stability import require_stable, stability
from .targets import TARGETS, DesignParams, TargetParams


def _auto(params: DesignParams, ask: Ask) -> Result:
    return ask(params.using, params)


def _beyond(system: type[SystemParams]) -> tuple[str, ...]:
    """The policy, which a curve runs along, and what makes no difference to the means on it."""
    return tuple(name for name in SharedServerParams.model_fields if name not in system.model_fields)


def _estimates(params: DesignParams) -> list[str]:
    rates = ["eager_load", "tolerant_arrival_rate", "tolerant_service_rate"]
    return rates + ["patience_rate"] * bool(params.room) + ["eager_service_rate"] * (params.using == "exact")


MODEL = Model(
    "shared_server",
    METRICS | theory.METRICS,
    methods={
        "formula": Method(SharedServerParams, formula),
        "exact": Method(SharedServerParams, exact),
        "simulate": Method(SimulationParams, SIMULATOR),
        "design": Method(DesignParams, design),
        "optimum": Method(TargetParams, optimum),
        "region": Method(SystemParams, region, varies=_beyond(SystemParams)),
        "frontier": Method(FrontierParams, Composed(frontier), varies=_beyond(FrontierParams)),
        "stability": Method(SharedServerParams, stability),
        "attainable": Method(DesignParams, attainable),
        "alternatives": Method(DesignParams, Composed(alternatives)),
        "capacity": Method(DesignParams, Composed(capacity)),
        "cheapest": Method(PriceParams, Composed(cheapest)),
        "auto": Method(DesignParams, Composed(_auto)),
        "events": EVENTS,
        **theory.METHODS,
    },
    targets=TARGETS,
    estimates=_estimates,
    require_stable=require_stable,
    replay=REPLAY,
    trade_off=("mean_number", "blocking_probability"),
)
