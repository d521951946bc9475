"""Limited processor sharing: up to `limit` jobs share one server and the rest queue."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .catalog import answer
from .core.errors import Invalid
from .core.results import Result
from .models.lps.design_params import DesignParams, Targets
from .models.lps.params import LpsParams as Params
from .models.lps.params import PaperParams, RegimeParams, SimulationParams
from .models.lps.transient import TransientParams
from .models.lps.transient_simulation import describe_unrecovered
from .shortcuts import shortcut

__all__ = [
    "DesignParams",
    "PaperParams",
    "Params",
    "RegimeParams",
    "SimulationParams",
    "Targets",
    "TransientParams",
    "accuracy",
    "collapse",
    "describe_unrecovered",
    "design",
    "distribution",
    "estimate",
    "events",
    "exact",
    "fit_speed",
    "formula",
    "heavy_traffic",
    "over_limits",
    "over_loads",
    "paper",
    "regime",
    "simulate",
    "speed",
    "stress",
    "tails",
    "transient",
]

_method = partial(shortcut, "lps")

formula = _method("formula", "Zhang and Zwart's heavy-traffic approximations.")
exact = _method("exact", "The Markov chain, for gaps and sizes of one or two exponential phases.")
simulate = _method("simulate")
design = _method(
    "design",
    "The verified best limit; with targets also the least, and with `max_replicas` the fewest replicas.",
)
stress = _method("stress")
transient = _method("transient")
estimate = _method(
    "estimate",
    "One simulation of `jobs` arrivals, a million by default: that by which `design` compares settings.",
)
events = _method("events")
collapse = _method(
    "collapse",
    'Whether timeouts and retries can keep a backlog up for ever: `diagnostics["has_collapsed_state"]`.',
)
heavy_traffic = _method(
    "heavy_traffic",
    'The formula at every load up to saturation. `tables["formula"]` has `load` and each mean metric.',
)
distribution = _method(
    "distribution",
    'The exact chain\'s `tables["states"]`: `number`, `in_service`, `waiting` and `probability`.',
)
accuracy = _method(
    "accuracy",
    'The best means to be had, and in `tables["errors"]` how far the formula is from the exact chain.',
)
tails = _method(
    "tails", 'The chance of taking longer than t, in `tables["times"]`, and of n jobs or more, in `"counts"`.'
)
over_limits = _method(
    "over_limits",
    'The best limit, and the means at each stable one in `tables["exact"]` and `tables["formula"]`.',
)
over_loads = _method(
    "over_loads", 'The means at loads up to saturation, in `tables["exact"]` and `tables["formula"]`.'
)
regime = _method(
    "regime",
    "The paper's path, with limit × (1 − load) held at `slack`: tables `exact`, `formula` and `errors`.",
)
speed = _method(
    "speed", 'The server\'s total speed against concurrency, in `tables["speeds"]`, and the stable limits.'
)
paper = _method("paper", 'Zhang and Zwart\'s `exhibit`, printed beside recomputed, in `tables["entries"]`.')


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
