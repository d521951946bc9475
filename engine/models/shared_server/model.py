"""The shared server, as shared code knows it."""

from collections.abc import Callable

from ...model import Ask, Composed, Method, Model
from ...results import Result
from . import theory
from .alternatives import alternatives, capacity
from .costs import PriceParams, cheapest
from .design import attainable, design
from .events import METHOD as EVENTS
from .exact import exact, seconds
from .formula import formula
from .metrics import METRICS
from .params import SharedServerParams, SimulationParams, SystemParams
from .region import FrontierParams, frontier, region
from .replay import REPLAY
from .simulation import SIMULATOR
from .stability import require_stable, stability
from .targets import TARGETS, DesignParams


def _auto(params: DesignParams, ask: Ask) -> Result:
    aims_at_tails = params.max_sojourn_p95 is not None or params.max_sojourn_p99 is not None
    return ask(params.using, params.replace(percentiles=True) if aims_at_tails else params)


def _chains(count: int) -> Callable[[DesignParams | FrontierParams], float]:
    """The cost of a method that solves about this many exact chains, unless it is using the formula."""
    return lambda params: (
        count * seconds(params.to(SharedServerParams, percentiles=False)) * (params.using == "exact")
    )


def _design_seconds(params: DesignParams) -> float:
    """With two targets, the whole search is repeated at each speed that is tried."""
    return _chains(200 if len(MODEL.targets_in(params)) > 1 else 20)(params)


def _estimates(params: DesignParams) -> list[str]:
    rates = ["eager_load", "tolerant_arrival_rate", "tolerant_service_rate"]
    return rates + ["patience_rate"] * bool(params.room) + ["eager_service_rate"] * (params.using == "exact")


MODEL = Model(
    "shared_server",
    METRICS | theory.METRICS,
    methods={
        "formula": Method(SharedServerParams, formula),
        "exact": Method(SharedServerParams, exact, cost=seconds),
        "simulate": Method(SimulationParams, SIMULATOR),
        "design": Method(DesignParams, design, cost=_design_seconds),
        "region": Method(SystemParams, region, varies=theory.beyond(SystemParams)),
        "frontier": Method(
            FrontierParams, Composed(frontier), varies=theory.beyond(FrontierParams), cost=_chains(20)
        ),
        "stability": Method(SharedServerParams, stability),
        "attainable": Method(DesignParams, attainable),
        "alternatives": Method(DesignParams, Composed(alternatives), cost=_chains(20)),
        "capacity": Method(DesignParams, Composed(capacity), cost=_chains(200)),
        "cheapest": Method(PriceParams, Composed(cheapest)),
        "auto": Method(
            DesignParams, Composed(_auto), cost=lambda params: seconds(params) * (params.using == "exact")
        ),
        "events": EVENTS,
        **theory.METHODS,
    },
    targets=TARGETS,
    estimates=_estimates,
    require_stable=require_stable,
    replay=REPLAY,
    trade_off=("mean_number", "blocking_probability"),
)
