"""Shared servers to test with: drawn from the whole legal range, and solved by brute force."""

import math

import numpy as np
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.linalg import spsolve

from waitfront import catalog

GATES = st.sampled_from([0.0, 1.0]) | st.floats(0, 1)


def spread(low, high):
    """Numbers from every order of magnitude between the two."""
    return st.floats(math.log(low), math.log(high)).map(lambda power: min(max(math.exp(power), low), high))


LOADS = st.floats(0.01, 0.99) | spread(1e-6, 0.5) | spread(1e-6, 0.5).map(lambda gap: 1 - gap)
EAGER_LOADS = st.floats(0, 3) | spread(1e-6, 1000)


def whole(most):
    return st.integers(1, min(most, 8)) | spread(1, most).map(round)


@st.composite
def sub_policies(draw, most_places=10_000, most_room=1000):
    places, sharing = draw(whole(most_places)), draw(st.sampled_from(["cd", "ps"]))
    return {
        "sharing": sharing,
        "eager_places": places,
        "open_places": draw(st.none() | st.integers(1, places)) if sharing == "cd" else None,
        "room": draw(st.just(0) | whole(most_room)),
        "join": draw(GATES),
        "patience_rate": draw(st.just(0.0) | spread(1e-3, 1e6)),
    }


@st.composite
def systems(draw, most_places=10_000, most_room=1000, loads=LOADS, eager_loads=EAGER_LOADS):
    """Systems in which the tolerant jobs alone are stable."""
    load = draw(loads)
    speed = draw(st.just(1.0) | spread(1e-3, 1e3))
    arrivals = draw(st.just(4.0) | spread(1e-6, 1))
    eager_load = draw(eager_loads)
    return draw(sub_policies(most_places, most_room)) | {
        "eager_load": min(eager_load * speed, 1000),
        "tolerant_arrival_rate": arrivals * min(speed, 1),
        "tolerant_service_rate": arrivals * min(speed, 1) / (load * speed),
        "speed": speed,
        "percentiles": False,
    }


def policies(most_threshold=1_000_000):
    """Static, two-level, with a gate at the threshold, or a list of gates."""
    two_level = {
        "threshold": st.none() | st.just(0) | whole(most_threshold),
        "p_below": GATES,
        "p_at_threshold": st.none() | GATES,
        "p_above": GATES,
    }
    return st.fixed_dictionaries(two_level) | gate_lists().map(lambda gates: {"levels": gates})


def gate_lists():
    return st.lists(GATES, min_size=1, max_size=12)


def brute_force(params, admits, longest=150):
    """(P_B, E[N], the share of time at each tolerant count), from the chain written out state by state.

    `admits(tolerant, eager)` is the gate. The queue is cut off at `longest`. Loss is what is not finished.
    """
    places = params.open_places or params.eager_places
    size = places + params.room + 1
    finishing = params.eager_service_rate * params.speed
    holds = [
        min(n, places) / params.eager_places if params.sharing == "cd" else min(n, 1) for n in range(size)
    ]
    rates = sparse.lil_array(((longest + 1) * size,) * 2)
    for tolerant, eager in np.ndindex(longest + 1, size):
        here, kept = tolerant * size + eager, 0 if params.flush else eager
        if tolerant < longest:
            rates[here, (tolerant + 1) * size + kept] = params.tolerant_arrival_rate
        if tolerant:
            left = params.speed * (1 - holds[eager])
            rates[here, (tolerant - 1) * size + kept] = params.tolerant_service_rate * left
        if eager:
            rates[here, here - 1] = finishing * (holds[eager] + params.patience_rate * max(eager - places, 0))
        if eager < size - 1:
            enters = admits(tolerant, eager) * (params.join if eager >= places else 1)
            rates[here, here + 1] = params.eager_load * params.eager_service_rate * enters
    balance = (rates - sparse.diags(rates.sum(axis=1))).T.tocsc()
    shares = np.append(1, spsolve(balance[1:, 1:], -balance[1:, :1].toarray())).reshape(-1, size)
    shares /= shares.sum()
    by_count = shares.sum(axis=1)
    blocking = 1 - params.speed * (shares.sum(axis=0) @ holds) / params.eager_load
    return blocking, by_count @ np.arange(longest + 1), by_count


def families(params):
    """For each family of policies in the region, an array of two rows: mean number and blocking."""
    table = catalog.answer("shared_server", "region", params).tables["region"]
    points, family = (
        np.array([table["mean_number"], table["blocking_probability"]]),
        np.array(table["family"]),
    )
    return {name: points[:, family == name] for name in set(table["family"])}
