"""Limited processor sharing, as shared code knows it."""

from contextlib import suppress

from ...errors import Invalid, TooLarge
from ...model import Ask, Composed, Method, Model
from ...results import Result
from ...sampling.laws import SCV_RANGE
from .design import design
from .events import METHOD as EVENTS
from .exact import exact
from .formula import formula
from .loads import heavy_traffic
from .metrics import METRICS
from .params import AnyLoadParams, DesignParams, LpsParams, SimulationParams
from .simulation import SIMULATOR
from .speed import require_stable


def _auto(params: LpsParams, ask: Ask) -> Result:
    """The exact chain where there is one, and otherwise the formula."""
    with suppress(Invalid, TooLarge):
        return ask("exact", params)
    return ask("formula", params)


def _estimates(params: LpsParams) -> list[str]:
    laws = {"service_scv": params.service_law, "arrival_scv": params.arrival_law}
    free = [name for name, law in laws.items() if law is None or SCV_RANGE[law][0] < SCV_RANGE[law][1]]
    return ["load", *free, *["usl_contention"] * (params.usl_contention < 1), "usl_coherency"]


MODEL = Model(
    "lps",
    METRICS,
    methods={
        "formula": Method(LpsParams, formula),
        "exact": Method(LpsParams, exact),
        "simulate": Method(SimulationParams, SIMULATOR),
        "design": Method(DesignParams, design),
        "auto": Method(LpsParams, Composed(_auto)),
        "events": EVENTS,
        "heavy_traffic": Method(AnyLoadParams, heavy_traffic, varies=("load", "percentiles")),
    },
    estimates=_estimates,
    require_stable=require_stable,
)
