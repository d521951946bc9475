"""The many-server diffusion of Fleming, Stolyar and Simon, section 3. Arguments broadcast.

`spare` is n = (N − ρ)/√ρ (3.3), and `spread` is b = √(mean patience / mean service) (3.7).
"""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .arrays import Floats

_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2


def spare_capacity(servers: ArrayLike, load: ArrayLike) -> Floats:
    """n, for a load in erlangs. With no load it is finite, but so large that nobody waits."""
    load = np.maximum(load, 1e-100)
    return (np.asarray(servers) - load) / np.sqrt(load)


def log_hazard(x: Floats) -> Floats:
    """log z(x), where z = φ/(1 − Φ) is the normal law's hazard rate."""
    direct = np.log(np.sqrt(2 / np.pi) / scipy.special.erfcx(np.maximum(x, -20) / np.sqrt(2)))
    return np.where(x < -20, -x * x / 2 - _LOG_ROOT_TWO_PI, direct)


def all_busy(spare: Floats, spread: Floats | float) -> Floats:
    """The chance that all servers are busy: (5.1), as 1/(1 + z(nb)/(b·z(−n))), which cannot overflow."""
    return scipy.special.expit(np.log(spread) + log_hazard(np.negative(spare)) - log_hazard(spare * spread))


def scaled_queue(spare: Floats, spread: Floats | float) -> Floats:
    """The mean number waiting over √ρ: (5.3) with its missing factor n, as P·b·(z(nb) − nb)."""
    x = spare * spread
    inverse = 1 / np.maximum(x, 100)
    series = inverse * (1 - inverse**2 * (2 - 10 * inverse**2))  # where z(x) − x cancels
    return all_busy(spare, spread) * spread * np.where(x > 100, series, np.exp(log_hazard(x)) - x)


def log_tail_ratio(start: Floats, step: Floats) -> Floats:
    """log of (1 − Φ(start + step))/(1 − Φ(start)), for step ≥ 0."""
    far = log_hazard(start) - log_hazard(start + step) - step * (start + step / 2)
    return np.minimum(
        np.where(start > 0, far, scipy.special.log_ndtr(-start - step) - scipy.special.log_ndtr(-start)), 0
    )
