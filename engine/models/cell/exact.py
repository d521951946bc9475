"""The cell's Markov chain (section 2 of the paper), solved sparse.

While a channel is free the cell is Erlang B's chain. So only the two waiting counts need solving, given that
all channels are busy, and the parts are joined at the state in which nobody waits.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, eye_array
from scipy.sparse.linalg import splu
from scipy.special import expit, gammaln, softmax, xlogy

from ...errors import TooLarge
from ...numerics.arrays import Floats
from ...numerics.birth_death import log
from ...numerics.erlang_b import log_odds_free
from ...results import Result, make_result, make_table
from .drops import counted_setup_drop, metrics
from .params import CellParams
from .truncation import MOST_STATES, Cut, cut

Indices = NDArray[np.intp]

_SHIFT = 1e-13
_MOST_ITERATIONS = 30
_NEGLIGIBLE = 1e-16


def exact(params: CellParams) -> Result:
    return _summary(params, waiting_counts(params))


def distribution(params: CellParams) -> Result:
    """While a channel is free, the number busy is Poisson, cut off below the number of channels."""
    joint = waiting_counts(params)
    summary, busy = _summary(params, joint), np.arange(params.servers)
    all_busy = summary["all_busy_probability"]
    free = (1 - all_busy) * softmax(xlogy(busy, params.load) - gammaln(busy + 1))
    busy = busy[free > _NEGLIGIBLE]
    setups, handovers = np.nonzero(all_busy * joint > _NEGLIGIBLE)
    states = {
        "busy": np.append(busy, np.full_like(setups, params.servers)),
        "setups_waiting": np.append(np.zeros_like(busy), setups),
        "handovers_waiting": np.append(np.zeros_like(busy), handovers),
        "probability": np.append(free[busy], all_busy * joint[setups, handovers]),
    }
    return replace(summary, method="distribution", tables={"states": make_table(states)})


def _summary(params: CellParams, joint: Floats) -> Result:
    all_busy = float(expit(-log(joint[0, 0]) - log_odds_free(params.servers, params.load)))
    setups, handovers = (float(joint.sum(axis=1 - axis) @ np.arange(joint.shape[axis])) for axis in (0, 1))
    values, warnings = metrics(params, all_busy, all_busy * setups, all_busy * handovers)
    diagnostics = {
        "load": params.load,
        "states": int(np.count_nonzero(joint)),
        "counted_setup_drop": counted_setup_drop(params, values),
    }
    return make_result("cell", "exact", "exact", params, values, diagnostics, warnings)


def waiting_counts(params: CellParams) -> Floats:
    """P(setups waiting = i, handovers waiting = j), given that all channels are busy."""
    edge = cut(params)
    if edge.states > MOST_STATES:
        raise TooLarge(
            f"So many calls can be waiting here that the exact chain would need more than its "
            f"{MOST_STATES:,} states. Add channels, shorten the patiences, or simulate.",
            ["servers", "setup_patience", "handover_patience"],
        )
    kept = np.add.outer(np.arange(edge.setups + 1), np.arange(edge.handovers + 1)) <= edge.total
    joint = np.zeros(kept.shape)
    joint[kept] = _stationary(*_moves(params, edge, kept)) if edge.total else 1
    return joint


def _moves(params: CellParams, edge: Cut, kept: NDArray[np.bool_]) -> tuple[Indices, Indices, Floats]:
    """Every transition's source, target and rate. One that would cross the cut is left out."""
    setups, handovers = np.nonzero(kept)
    number = np.full((edge.setups + 2, edge.handovers + 2), -1)  # the spare row and column serve index −1 too
    number[setups, handovers] = np.arange(len(setups))

    tickets = setups * params.setup_retry_rate, handovers * params.handover_retry_rate
    per_ticket = params.servers / params.mean_service / np.maximum(tickets[0] + tickets[1], 1e-9)  # (2.1)
    dropping = handovers / params.handover_patience
    redialling = params.redial_probability * (setups < edge.setups)
    steps = {
        (1, 0): np.full(len(setups), params.setup_rate),
        (0, 1): np.full(len(setups), params.handover_rate),
        (-1, 0): setups / params.setup_patience + tickets[0] * per_ticket,
        (0, -1): (1 - redialling) * dropping + tickets[1] * per_ticket,
        (1, -1): redialling * dropping,
    }
    sources = np.tile(np.arange(len(setups)), len(steps))
    targets = np.concatenate([number[setups + across, handovers + up] for across, up in steps])
    rates = np.concatenate(list(steps.values()))
    possible = (targets >= 0) & (rates > 0)
    return sources[possible], targets[possible], rates[possible]


def _stationary(sources: Indices, targets: Indices, rates: Floats) -> Floats:
    """π by inverse iteration on the chain of jumps.

    Fixing one state's weight would fail in overload, where nobody waiting is too rare for a double. The
    shifted matrix is an M-matrix, so it needs no pivoting and its solves never subtract.
    """
    leaving = np.bincount(sources, rates)
    size = len(leaving)
    jumps = csc_array((rates / leaving[sources], (targets, sources)), shape=(size, size))
    factors = splu(
        (1 + _SHIFT) * eye_array(size, format="csc") - jumps,
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        options={"SymmetricMode": True},
    )
    visits = np.eye(1, size)[0]
    for _ in range(_MOST_ITERATIONS):
        before, visits = visits, np.abs(factors.solve(visits))
        visits /= visits.sum()
        if np.allclose(visits, before, rtol=1e-6, atol=1e-30):
            time = visits * (leaving.min() / leaving)
            return time / time.sum()
    raise TooLarge(
        "The two classes' rates are too many powers of ten apart for the exact chain. Bring the patiences "
        "and the retry rates closer together.",
        ["setup_patience", "handover_patience", "setup_retry_rate", "handover_retry_rate"],
    )
