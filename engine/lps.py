"""Limited processor sharing: up to `limit` jobs share one server and the rest queue."""

import numpy as np
from numpy.typing import ArrayLike

from .catalog import answer
from .core import Invalid, Result
from .models.lps.design_params import DesignParams, Targets
from .models.lps.params import LpsParams as Params
from .models.lps.params import PaperParams, RegimeParams, SimulationParams
from .models.lps.transient import TransientParams
from .models.lps.transient_simulation import describe_unrecovered
from .shortcuts import public_functions, shortcut

formula = shortcut("lps", "formula")
exact = shortcut("lps", "exact")
simulate = shortcut("lps", "simulate")
design = shortcut(
    "lps",
    "design",
    "The verified best limit; with targets also the least, and with `max_replicas` the fewest replicas.",
)
stress = shortcut("lps", "stress")
transient = shortcut("lps", "transient")
estimate = shortcut("lps", "estimate")
events = shortcut("lps", "events")
collapse = shortcut("lps", "collapse")
heavy_traffic = shortcut("lps", "heavy_traffic")
distribution = shortcut("lps", "distribution")
accuracy = shortcut("lps", "accuracy")
tails = shortcut("lps", "tails")
over_limits = shortcut("lps", "over_limits")
over_loads = shortcut("lps", "over_loads")
regime = shortcut("lps", "regime")
speed = shortcut("lps", "speed")
paper = shortcut("lps", "paper")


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
]
__all__ += public_functions(globals())
