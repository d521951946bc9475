"""Erlang's loss formula, on which every many-server answer builds."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from .arrays import Floats
from .peak import integrate


def erlang_b(servers: ArrayLike, load: ArrayLike) -> Floats:
    """The share of Poisson arrivals that find all servers busy and are lost; arguments broadcast.

    The load is in erlangs. It holds for any law of service times.
    """
    return scipy.special.expit(-log_odds_free(servers, load))


def log_odds_free(servers: ArrayLike, load: ArrayLike) -> Floats:
    """log((1 − E)/E) for Erlang B's E and N ≥ 1: the weight of the states with a free server over state N's.

    The odds are N·∫exp(Nv − ρ(eᵛ − 1))dv over v ≥ 0 (Jagerman's integral). No power or factorial is formed,
    E and 1 − E both keep their digits, and a million servers cost the same as one.
    """
    servers, load = np.asarray(servers, dtype=float), np.asarray(load, dtype=float)
    odds = np.log(servers) + integrate(np.maximum(load, 1e-300), servers, -1).log_area
    return np.where(load > 0, odds, np.inf)
