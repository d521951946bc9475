"""The shared server, as shared code knows it."""

from ...core.surges import Surges, speed_kept
from ...model import Composed, Method, Model, auto_method, design_methods
from . import effort, theory, transient
from .alternatives import alternatives, capacity
from .design import DECISION
from .events import METHOD as EVENTS
from .exact import exact, seconds
from .formula import formula
from .metrics import METRICS
from .params import SharedServerParams, SimulationParams, SystemParams
from .prices import PriceParams, cheapest
from .reach import attainable
from .region import FrontierParams, frontier, region
from .replay import REPLAY
from .simulation import SIMULATOR
from .stability import stability
from .targets import AutoParams, ComparisonParams, DesignParams
from .transient_simulation import TRANSIENT_SIMULATOR


def _estimates(params: AutoParams) -> list[str]:
    rates = ["eager_load", "tolerant_arrival_rate", "tolerant_service_rate"]
    return rates + ["patience_rate"] * bool(params.room) + ["eager_service_rate"] * (params.using == "exact")


MODEL = Model(
    "shared_server",
    transient.METRICS | METRICS | theory.METRICS,
    methods={
        "formula": Method(SharedServerParams, formula, cost=effort.formula),
        "exact": Method(SharedServerParams, exact, cost=seconds),
        "simulate": Method(SimulationParams, SIMULATOR),
        **design_methods(DECISION, DesignParams, effort.design),
        "region": Method(SystemParams, region, varies=theory.inputs_not_in(SystemParams), cost=effort.region),
        "frontier": Method(
            FrontierParams,
            Composed(frontier),
            varies=theory.inputs_not_in(FrontierParams),
            cost=effort.frontier,
        ),
        "stability": Method(SharedServerParams, stability, cost=effort.of_means(1)),
        "attainable": Method(ComparisonParams, attainable, cost=effort.of_means(3, threshold=None)),
        "alternatives": Method(ComparisonParams, Composed(alternatives), cost=effort.alternatives),
        "capacity": Method(AutoParams, Composed(capacity), cost=effort.capacity),
        "cheapest": Method(PriceParams, Composed(cheapest), cost=effort.cheapest),
        "auto": auto_method(DECISION, AutoParams, effort.auto),
        "events": EVENTS,
        "transient": transient.TRANSIENT_MODEL.method(TRANSIENT_SIMULATOR),
        **theory.METHODS,
    },
    surges=Surges(
        editable=("eager_load", "tolerant_arrival_rate", "speed"),
        usual_length=lambda params: 25 / (params.tolerant_service_rate * params.speed),
        weakened=lambda params, share: {"speed": params.speed * speed_kept(share)},
        measures=("blocking_probability", "mean_sojourn"),
        lost=("blocking_probability", "{eager_jobs}"),
        load_title="Load of both kinds of job",
        queued="{tolerant_job}",
        needed="mean_sojourn",
        approximation="the paper’s approximation",
    ),
    decision=DECISION,
    estimates=_estimates,
    replay=REPLAY,
    trade_off=("mean_number", "blocking_probability"),
)
