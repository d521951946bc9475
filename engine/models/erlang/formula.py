"""The heavy-traffic limits of many servers: Jagerman's, Halfin and Whitt's, and the Erlang A diffusion."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ...numerics import diffusion
from ...numerics.arrays import Floats
from ...results import Result, make_result
from .measures import Fates, Measure, lost_at_once, measures, waiting_it_out
from .params import ErlangParams
from .stability import require_stable


def formula(params: ErlangParams) -> Result:
    require_stable(params)
    found = limit_measures(params.servers, params.arrival_rate, params.mean_service, params)
    values = {name: float(value) for name, value in found.items()}
    spare = float(diffusion.spare_capacity(params.servers, params.load)) if params.load else None
    warnings = []
    if 0 < params.load < 10:
        warnings.append("The limit is for large systems, and is rough below about 10 erlangs. Use exact.")
    diagnostics = {"load": params.load, "spare_capacity": spare}
    return make_result("erlang", "formula", "limit", params, values, diagnostics, warnings)


def halfin_whitt(servers: ArrayLike, load: ArrayLike) -> Floats:
    """The limiting chance of waiting, z/(z + n), for loads in erlangs; 1 in overload.

    n = (N − ρ)/√ρ is the spare capacity and z = φ(n)/Φ(n) (Halfin and Whitt).
    """
    spare = np.maximum(diffusion.spare_capacity(servers, load), 0)
    hazard = np.exp(diffusion.log_hazard(-spare))
    return hazard / (hazard + spare)


def jagerman(servers: ArrayLike, load: ArrayLike) -> Floats:
    """The limit of Erlang B, z(−n)/√ρ, for loads in erlangs."""
    hazard = np.exp(diffusion.log_hazard(-diffusion.spare_capacity(servers, load)))
    return np.minimum(hazard / np.sqrt(np.maximum(load, 1e-100)), 1)


def density(params: ErlangParams, counts: Floats) -> Floats:
    """The limit's density of the number of calls present, (3.5)-(3.6), for a stable queue with calls.

    Below N it is a normal piece. Above N it is a second normal piece under Erlang A, an exponential one
    under Erlang C, and nothing under Erlang B.
    """
    root = np.sqrt(params.load)
    spare = diffusion.spare_capacity(params.servers, params.load)
    beyond = (counts - params.servers) / root
    below, above = np.minimum(beyond, 0), np.maximum(beyond, 0)
    lower = np.exp(diffusion.log_hazard(-spare) - below * (spare + below / 2))
    if params.mean_patience is None:
        all_busy, upper = halfin_whitt(params.servers, params.load), spare * np.exp(-spare * above)
    elif params.mean_patience == 0:
        all_busy, upper = np.zeros(()), np.zeros(())
    else:
        spread = np.sqrt(max(params.mean_patience / params.mean_service, 1e-100))
        all_busy, start, step = diffusion.all_busy(spare, spread), spare * spread, above / spread
        upper = np.exp(diffusion.log_hazard(start) - step * (start + step / 2)) / spread
    return np.where(beyond > 0, all_busy * upper, (1 - all_busy) * lower) / root


def _fates(servers: Floats, load: Floats, patience: Floats | None, within: Floats) -> Fates:
    if patience is None:
        return waiting_it_out(halfin_whitt(servers, load), servers, load, within)
    if not patience.any():
        blocked = jagerman(servers, load)
        return lost_at_once(blocked, 1 - blocked)
    return _giving_up(servers, np.maximum(load, 1e-100), np.maximum(patience, 1e-100), within)


def _giving_up(servers: Floats, load: Floats, patience: Floats, within: Floats) -> Fates:
    """Erlang A by (5.1) and (5.3).

    In the limit a wait is a normal variable cut at zero, with the tail (1 − Φ(nb + t√(λβ)))/(1 − Φ(nb)),
    and so few give up that the answered wait as long as everyone.
    """
    spare, spread = diffusion.spare_capacity(servers, load), np.sqrt(patience)
    all_busy = diffusion.all_busy(spare, spread)
    abandoned = np.minimum(diffusion.scaled_queue(spare, spread) / np.sqrt(load) / patience, 1)
    late = np.exp(diffusion.log_tail_ratio(spare * spread, within * np.sqrt(load) / spread))
    in_time = np.maximum(1 - abandoned - np.maximum(all_busy - abandoned, 0) * late, 0)
    return Fates(all_busy, abandoned, 1 - abandoned, in_time, abandoned * patience, abandoned * patience)


limit_measures: Measure = partial(measures, _fates)
