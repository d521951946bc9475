"""Limited processor sharing, as shared code knows it."""

from ...core import Changes, Surges, fewer, speed_kept
from ...model import Composed, Method, Model, decision_methods
from ...sampling.laws import SCV_RANGE
from . import design, events, exact, transient
from .accuracy import accuracy, paper
from .curves import heavy_traffic, over_loads, regime
from .design_params import AutoParams, DesignParams, EstimateParams
from .estimate import estimate
from .formula import formula
from .limits import over_limits
from .metrics import METRICS
from .overload import collapse
from .params import (
    AnyLoadParams,
    LpsParams,
    PaperParams,
    RegimeParams,
    SimulationParams,
    SpeedCurve,
    SpeedFitParams,
    SpeedParams,
)
from .replay import REPLAY
from .service_params import SERVICE
from .simulation import SIMULATOR
from .speed import speed_curve
from .speed_fit import fit_speed
from .storms import usual_surge_length
from .tails import tails
from .transient_simulation import TRANSIENT_SIMULATOR

_QUEUE, _CURVE = tuple(LpsParams.model_fields), tuple(SpeedCurve.model_fields)


def _estimates(params: LpsParams) -> list[str]:
    laws = {"service_scv": params.service_law, "arrival_scv": params.arrival_law}
    free = [name for name, law in laws.items() if law is None or SCV_RANGE[law][0] < SCV_RANGE[law][1]]
    return ["load", *free, *["usl_contention"] * (params.usl_contention < 1), "usl_coherency"]


def _fewer_replicas(params: LpsParams, share_lost: float | None) -> Changes:
    if params.replicas > 1:
        return {"replicas": fewer(params.replicas, share_lost), "crash": True}
    kept = speed_kept(share_lost)
    return {"mean_service": params.mean_service / kept, "load": params.load / kept}


MODEL = Model(
    "lps",
    METRICS,
    methods={
        "formula": Method(LpsParams, formula, in_part=SERVICE),
        "exact": Method(LpsParams, exact.exact, in_part=SERVICE),
        "simulate": Method(SimulationParams, SIMULATOR),
        **decision_methods(design.DECISION, DesignParams, AutoParams),
        "estimate": Method(EstimateParams, estimate),
        "events": events.EVENTS_MODEL.method(transient.TransientParams, LpsParams),
        "transient": transient.TRANSIENT_MODEL.method(TRANSIENT_SIMULATOR),
        "collapse": Method(LpsParams, collapse),
        "distribution": Method(LpsParams, exact.distribution),
        "accuracy": Method(LpsParams, Composed(accuracy)),
        "tails": Method(LpsParams, Composed(tails)),
        "over_limits": Method(LpsParams, Composed(over_limits)),
        "over_loads": Method(LpsParams, Composed(over_loads)),
        "heavy_traffic": Method(AnyLoadParams, heavy_traffic, varies=("load", "percentiles")),
        "regime": Method(
            RegimeParams,
            Composed(regime),
            varies=tuple(name for name in _QUEUE if name not in (*_CURVE, *SERVICE)),
            ignores=(*_CURVE, *SERVICE),
        ),
        "speed": Method(SpeedParams, speed_curve, varies=_QUEUE),  # it holds for all sizes and laws
        "fit_speed": Method(SpeedFitParams, fit_speed, varies=_QUEUE),
        "paper": Method(PaperParams, Composed(paper), varies=_QUEUE),
    },
    surges=Surges(
        editable=("load", "mean_service", "replicas"),
        usual_length=usual_surge_length,
        weakened=_fewer_replicas,
        measures=("success_probability", "delay_probability", "mean_wait"),
        lost=("rejected_probability", "{jobs}"),
        load_title="Load",
        lingers=3,
        leaving="A replica that is lost crashes: the {jobs} that it holds fail at once, and it comes back "
        "empty. In steps of your own that do not say “crash”, it first finishes them.",
    ),
    decision=design.DECISION,
    estimates=_estimates,
    replay=REPLAY,
)
