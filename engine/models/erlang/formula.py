"""The heavy-traffic limit of many servers."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx

from ...numerics.arrays import Floats
from ...results import Result, make_result
from .params import ErlangParams


def formula(params: ErlangParams) -> Result:
    all_busy = float(halfin_whitt(params.servers, params.stable_load()))
    return make_result("erlang", "formula", "limit", params, {"all_busy_probability": all_busy})


def halfin_whitt(servers: int, load: ArrayLike) -> Floats:
    """The limiting chance of waiting, z/(z + n), for loads in erlangs up to N.

    n = (N − ρ)/√ρ is the spare capacity and z = φ(n)/Φ(n) (Halfin and Whitt).
    """
    load = np.maximum(load, 1e-300)
    spare = (servers - load) / np.sqrt(load)
    hazard = np.sqrt(2 / np.pi) / erfcx(-spare / np.sqrt(2))
    return hazard / (hazard + spare)
