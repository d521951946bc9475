"""Zhang and Zwart's heavy-traffic approximations."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...errors import Unstable
from ...numerics.arrays import Floats
from ...numerics.birth_death import log
from ...results import Result, make_result
from .params import LpsParams


def formula(params: LpsParams) -> Result:
    if params.load >= 1:
        raise Unstable(f"At load {params.load:g} jobs pile up without end. Lower the load below 1.", ["load"])
    curves = against_load(params, params.load)
    return make_result(
        "lps", "formula", "approximation", params, {name: float(curves[name]) for name in curves}
    )


def against_load(params: LpsParams, load: ArrayLike) -> dict[str, Floats]:
    """The chance of waiting (6.2) and mean response (6.5), in the unit of `mean_service`, below load 1."""
    load = np.asarray(load, dtype=float)
    variability = max(params.arrival_scv + params.service_scv, 1e-100)
    exponent = (1 + params.service_scv) / variability
    log_delay = exponent * (params.limit or math.inf) * log(load)
    in_queue, in_service = np.exp(log_delay) * variability / 2, -np.expm1(log_delay) / exponent
    return {
        "delay_probability": np.exp(log_delay),
        "mean_response": params.mean_service * (in_queue + in_service) / (1 - load),
    }
