"""The shared server, as shared code knows it."""

from ...model import Ask, Composed, Method, Model
from ...results import Result
from ...sampling.reruns import over_profiles
from . import effort, theory, transient
from .alternatives import alternatives, capacity
from .costs import PriceParams, cheapest
from .design import attainable, delay_targets, design, needs_percentiles
from .events import METHOD as EVENTS
from .exact import exact, seconds
from .formula import formula
from .metrics import METRICS
from .params import SharedServerParams, SimulationParams, SystemParams
from .region import FrontierParams, frontier, region
from .replay import REPLAY
from .simulation import SIMULATOR
from .stability import require_stable, stability
from .surge import FOLLOWER
from .targets import TARGETS, DesignParams


def _auto(params: DesignParams, ask: Ask) -> Result:
    aims_at_tails = needs_percentiles(delay_targets(params))
    return ask(params.using, params.replace(percentiles=True) if aims_at_tails else params)


def _estimates(params: DesignParams) -> list[str]:
    rates = ["eager_load", "tolerant_arrival_rate", "tolerant_service_rate"]
    return rates + ["patience_rate"] * bool(params.room) + ["eager_service_rate"] * (params.using == "exact")


MODEL = Model(
    "shared_server",
    transient.METRICS | METRICS | theory.METRICS,
    methods={
        "formula": Method(SharedServerParams, formula, cost=effort.formula),
        "exact": Method(SharedServerParams, exact, cost=seconds),
        "simulate": Method(SimulationParams, SIMULATOR),
        "design": Method(DesignParams, design, cost=effort.design),
        "region": Method(SystemParams, region, varies=theory.beyond(SystemParams), cost=effort.region),
        "frontier": Method(
            FrontierParams, Composed(frontier), varies=theory.beyond(FrontierParams), cost=effort.frontier
        ),
        "stability": Method(SharedServerParams, stability, cost=effort.means),
        "attainable": Method(DesignParams, attainable, cost=effort.attainable),
        "alternatives": Method(DesignParams, Composed(alternatives), cost=effort.alternatives),
        "capacity": Method(DesignParams, Composed(capacity), cost=effort.capacity),
        "cheapest": Method(PriceParams, Composed(cheapest), cost=effort.cheapest),
        "auto": Method(DesignParams, Composed(_auto), cost=effort.auto),
        "events": EVENTS,
        "transient": transient.CHANGING.method(simulate=over_profiles(FOLLOWER, transient.CHANGING.result)),
        **theory.METHODS,
    },
    targets=TARGETS,
    estimates=_estimates,
    require_stable=require_stable,
    replay=REPLAY,
    trade_off=("mean_number", "blocking_probability"),
)
