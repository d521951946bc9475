"""The heavy-traffic limits of many servers: Jagerman's, Halfin and Whitt's, and the Erlang A diffusion."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from ...core import Result, make_result
from ...numerics import diffusion
from ...numerics.arrays import Floats
from ...numerics.peak import around_the_mode
from .measures import Fates, Measure, lost_at_once, measures, waiting_it_out
from .params import ErlangParams
from .redials import caveats, kind_of
from .stability import require_stable

_DEPTH = 40.0  # the queue’s density is cut where it has fallen to e⁻⁴⁰ of its peak


def formula(params: ErlangParams) -> Result:
    """The heavy-traffic limit."""
    require_stable(params)
    found = limit_measures(params.servers, params.arrival_rate, params.mean_service, params)
    values = {name: float(value) for name, value in found.items()}
    spare = float(diffusion.spare_capacity(params.servers, params.load)) if params.load else None
    warnings = caveats(params)
    if 0 < params.load < 10:
        warnings.append("The approximation is rough below a load of about 10. Calculate exactly instead.")
    diagnostics = {"load": params.load, "spare_capacity": spare}
    return make_result("erlang", "formula", kind_of(params, "limit"), params, values, diagnostics, warnings)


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
    under Erlang C, and nothing under Erlang B or past the waiting places. The load includes any redials.
    """
    root = np.sqrt(params.load)
    spare = diffusion.spare_capacity(params.servers, params.load)
    beyond = (counts - params.servers) / root
    below, above = np.minimum(beyond, 0), np.maximum(beyond, 0)
    lower = np.exp(diffusion.log_hazard(-spare) - below * (spare + below / 2))
    if params.never_waits:
        all_busy, upper = np.zeros(()), np.zeros(())
    elif params.queue_limit is not None:
        leaving = np.array(params.mean_service / max(params.mean_patience or np.inf, 1e-100))
        log_area, _, _ = _queue_piece(spare, leaving, params.queue_limit / root, np.zeros(()))
        all_busy = expit(log_area + diffusion.log_hazard(-spare))
        inside = counts <= params.servers + params.queue_limit
        upper = np.exp(
            np.where(inside & (beyond > 0), _log_density(spare, leaving, above) - log_area, -np.inf)
        )
    elif params.mean_patience is None:
        all_busy, upper = halfin_whitt(params.servers, params.load), spare * np.exp(-spare * above)
    else:
        spread = np.sqrt(max(params.mean_patience / params.mean_service, 1e-100))
        all_busy, start, step = diffusion.all_busy(spare, spread), spare * spread, above / spread
        upper = np.exp(diffusion.log_hazard(start) - step * (start + step / 2)) / spread
    return np.where(beyond > 0, all_busy * upper, (1 - all_busy) * lower) / root


def _fates(
    servers: Floats, load: Floats, patience: Floats | None, within: Floats, places: int | None
) -> Fates:
    if places is not None:
        leaving = np.zeros(()) if patience is None else 1 / np.maximum(patience, 1e-100)
        return _with_places(servers, np.maximum(load, 1e-100), leaving, within, places)
    if patience is None:
        return waiting_it_out(halfin_whitt(servers, load), servers, load, within)
    if not patience.any():
        blocked = jagerman(servers, load)
        return lost_at_once(blocked, 1 - blocked)
    return _giving_up(servers, np.maximum(load, 1e-100), np.maximum(patience, 1e-100), within)


def _giving_up(servers: Floats, load: Floats, patience: Floats, within: Floats) -> Fates:
    """Erlang A by equations (5.1) and (5.3) of Fleming, Stolyar and Simon.

    In the limit a wait is a normal variable cut at zero, with the tail (1 − Φ(nb + t√(λβ)))/(1 − Φ(nb)),
    and so few give up that the answered wait as long as everyone.
    """
    spare, spread = diffusion.spare_capacity(servers, load), np.sqrt(patience)
    all_busy = diffusion.all_busy(spare, spread)
    abandoned = np.minimum(diffusion.scaled_queue(spare, spread) / np.sqrt(load) / patience, 1)
    late = np.exp(diffusion.log_tail_ratio(spare * spread, within * np.sqrt(load) / spread))
    in_time = np.maximum(1 - abandoned - np.maximum(all_busy - abandoned, 0) * late, 0)
    return Fates(all_busy, abandoned, 1 - abandoned, in_time, abandoned * patience, abandoned * patience)


def _with_places(servers: Floats, load: Floats, leaving: Floats, within: Floats, places: int) -> Fates:
    """The same diffusion, reflected where the places end; `leaving` is β/μ, and may be 0.

    The share rejected is the density at that barrier over √ρ, which with no places is Jagerman's limit.
    """
    spare, root = diffusion.spare_capacity(servers, load), np.sqrt(load)
    log_area, mean, late = _queue_piece(spare, leaving, places / root, within * root)
    queueing = expit(log_area + diffusion.log_hazard(-spare))
    log_barrier = np.minimum(_log_density(spare, leaving, places / root) - log_area, 600)
    rejected = np.minimum(queueing * np.exp(log_barrier) / root, 1)
    all_busy, wait = 1 - (1 - queueing) * (1 - rejected), queueing * mean / root
    all_busy = np.maximum(all_busy, np.maximum(queueing, rejected))  # the difference loses tiny ones
    lost = np.minimum(rejected + wait * leaving, 1)
    in_time = np.maximum(1 - lost - np.maximum(all_busy - lost, 0) * late, 0)
    return Fates(
        all_busy, lost, 1 - lost, in_time, wait, wait / np.maximum(1 - rejected, 1 / (1 + load)), rejected
    )


def _log_density(spare: Floats, leaving: Floats, queue: Floats) -> Floats:
    """The upper piece of (3.5), at a queue counted in √ρ, over its value at no queue."""
    return -queue * (spare + leaving * queue / 2)


def _queue_piece(spare: Floats, leaving: Floats, end: Floats, split: Floats) -> tuple[Floats, Floats, Floats]:
    """The queue's density from 0 to `end`: the log of its area, its mean, and its share beyond `split`."""
    spare, leaving, end, split = np.broadcast_arrays(spare, leaving, end, split)
    mode = np.clip(-spare / np.maximum(leaving, 1e-100), 0, end)
    slope = np.where((mode > 0) & (mode < end), 0, spare + leaving * mode)
    reach = 2 * _DEPTH / np.maximum(np.abs(slope) + np.sqrt(slope**2 + 2 * _DEPTH * leaving), 1e-100)
    first, last = -np.minimum(reach, mode), np.minimum(reach, end - mode)
    offsets, weights = around_the_mode(first, last, split - mode)
    masses = np.exp(_log_density(slope[..., None, None], leaving[..., None, None], offsets)) * weights
    is_beyond = offsets > (split - mode)[..., None, None]
    area, moment, beyond = ((masses * each).sum(axis=(-2, -1)) for each in (1, offsets, is_beyond))
    return _log_density(spare, leaving, mode) + np.log(area), mode + moment / area, beyond / area


limit_measures: Measure = partial(measures, _fates)
