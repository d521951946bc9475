"""Limited processor sharing: up to `limit` jobs share one server and the rest queue."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .catalog import answer
from .core import Invalid, Result
from .models.lps.design_params import DesignParams, Targets
from .models.lps.params import LpsParams as Params
from .models.lps.params import PaperParams, RegimeParams, SimulationParams
from .models.lps.transient import TransientParams
from .models.lps.transient_simulation import describe_unrecovered
from .shortcuts import shortcut, shortcuts_among

_method = partial(shortcut, "lps")

formula = _method("formula")
exact = _method("exact")
simulate = _method("simulate")
design = _method(
    "design",
    "The verified best limit; with targets also the least, and with `max_replicas` the fewest replicas.",
)
stress = _method("stress")
transient = _method("transient")
estimate = _method("estimate")
events = _method("events")
collapse = _method("collapse")
heavy_traffic = _method("heavy_traffic")
distribution = _method("distribution")
accuracy = _method("accuracy")
tails = _method("tails")
over_limits = _method("over_limits")
over_loads = _method("over_loads")
regime = _method("regime")
speed = _method("speed")
paper = _method("paper")


def fit_speed(text_or_pairs: str | ArrayLike) -> Result:
    """The speed curve nearest to pairs of concurrency and throughput: tables `measured` and `fitted`."""
    if isinstance(text_or_pairs, str):
        return answer("lps", "fit_speed", measured=text_or_pairs)
    try:
        pairs = np.asarray(text_or_pairs, dtype=float).tolist()
        text = ", ".join(f"{float(jobs)} {float(rate)}" for jobs, rate in pairs)
    except (TypeError, ValueError, OverflowError):
        raise Invalid(
            "The measurements (measured) must be text or pairs of concurrency and throughput, as in "
            "[(1, 100), (4, 290), (16, 220)].",
            ["measured"],
        ) from None
    return fit_speed(text)


__all__ = [
    "DesignParams",
    "PaperParams",
    "Params",
    "RegimeParams",
    "SimulationParams",
    "Targets",
    "TransientParams",
    "describe_unrecovered",
    "fit_speed",
]
__all__ += shortcuts_among(globals())
