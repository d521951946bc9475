"""The shared server, as shared code knows it."""

from ...core import Params, Surges, speed_kept
from ...model import Composed, Method, Model, decision_methods
from . import events, transient
from .accuracy import AccuracyParams, accuracy
from .alternatives import alternatives, capacity
from .design import DECISION
from .distribution import DistributionParams, distribution
from .exact import exact
from .formula import formula, policy
from .metrics import METRICS
from .optimum import optimum
from .params import SharedServerParams, SimulationParams, SystemParams
from .paths import PathsParams, paths
from .prices import PriceParams, cheapest
from .reach import attainable
from .region import FrontierParams, frontier, region
from .replay import REPLAY
from .simulation import SIMULATOR
from .stability import stability
from .static import ConservationParams, StaticCurveParams, conservation, static_curve
from .targets import AutoParams, ComparisonParams, DesignParams, TargetParams
from .transient_simulation import TRANSIENT_SIMULATOR


def _inputs_not_in(taken: type[Params]) -> tuple[str, ...]:
    """The inputs that a curve runs along, and those that make no difference to the means on it."""
    return tuple(name for name in SharedServerParams.model_fields if name not in taken.model_fields)


def _estimates(params: AutoParams) -> list[str]:
    rates = ["eager_load", "tolerant_arrival_rate", "tolerant_service_rate"]
    return rates + ["patience_rate"] * bool(params.room) + ["eager_service_rate"] * (params.using == "exact")


MODEL = Model(
    "shared_server",
    METRICS,
    methods={
        "formula": Method(SharedServerParams, formula),
        "exact": Method(SharedServerParams, exact),
        "simulate": Method(SimulationParams, SIMULATOR),
        **decision_methods(DECISION, DesignParams, AutoParams),
        "region": Method(SystemParams, region, varies=_inputs_not_in(SystemParams)),
        "frontier": Method(FrontierParams, Composed(frontier), varies=_inputs_not_in(FrontierParams)),
        "stability": Method(SharedServerParams, stability),
        "attainable": Method(ComparisonParams, attainable),
        "alternatives": Method(ComparisonParams, Composed(alternatives)),
        "capacity": Method(AutoParams, Composed(capacity)),
        "cheapest": Method(PriceParams, Composed(cheapest)),
        "events": events.EVENTS_MODEL.method(transient.TransientParams, SharedServerParams),
        "transient": transient.TRANSIENT_MODEL.method(TRANSIENT_SIMULATOR),
        # The rest serve the papers' theory, not a decision.
        "optimum": Method(TargetParams, optimum),
        "distribution": Method(DistributionParams, Composed(distribution)),
        "policy": Method(SharedServerParams, policy),
        "accuracy": Method(AccuracyParams, Composed(accuracy)),
        "static_curve": Method(StaticCurveParams, static_curve, varies=_inputs_not_in(StaticCurveParams)),
        "conservation": Method(
            ConservationParams, Composed(conservation), varies=_inputs_not_in(ConservationParams)
        ),
        "paths": Method(PathsParams, Composed(paths)),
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
