"""The queue as its load grows."""

import numpy as np

from ...results import Result, make_result
from . import formula
from .means import metrics
from .params import AnyLoadParams, LpsParams
from .speed import capacity, require_stable

_FINE_SHARES = np.concatenate([np.linspace(0, 0.9, 46), np.linspace(0.905, 0.995, 19)])


def heavy_traffic(params: AnyLoadParams) -> Result:
    """The formula at every load up to saturation. `tables["formula"]` has `load` and each mean metric."""
    queue = params.to(LpsParams)
    if not capacity(queue):
        require_stable(queue)
    loads = min(capacity(queue), 1e6) * _FINE_SHARES
    table = {"load": loads} | metrics(queue, formula.against_load(queue, loads), loads)
    return make_result("lps", "heavy_traffic", "approximation", params, {}, tables={"formula": table})
