"""Erlang's curves beside their heavy-traffic limits."""

import math
from functools import lru_cache

import numpy as np

from ...core.results import Result, make_result
from ...numerics.arrays import Floats
from ...numerics.erlang_b import erlang_b
from .exact import erlang_c
from .formula import halfin_whitt
from .params import LoadParams

_BELOW_FULL = np.concatenate([np.linspace(0, 0.9, 46), np.linspace(0.905, 0.995, 19)])


def heavy_traffic(params: LoadParams) -> Result:
    servers, load = params.servers, params.arrival_rate * params.mean_service
    values = {"erlang_b": float(erlang_b(servers, load)), "erlang_c": float(erlang_c(servers, load))}
    tables = _curves(servers, math.floor(load / servers) + 1.0)
    return make_result("erlang", "heavy_traffic", "exact", params, values, tables=tables)


@lru_cache(maxsize=64)
def _curves(servers: int, highest_load: float) -> dict[str, dict[str, Floats]]:
    """Kept, since a change of load seldom changes them."""
    stable = np.append(_BELOW_FULL, 1)
    any_load = np.append(_BELOW_FULL, np.geomspace(1, highest_load, 30))
    return {
        "waiting": {
            "load_per_server": stable,
            "erlang_c": erlang_c(servers, servers * stable),
            "halfin_whitt": halfin_whitt(servers, servers * stable),
        },
        "loss": {"load_per_server": any_load, "erlang_b": erlang_b(servers, servers * any_load)},
    }
