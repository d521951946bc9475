"""The cell's Markov chain (section 2 of the paper), solved sparse.

While a channel is free the cell is Erlang B's chain. So only the two waiting counts need solving, given that
all channels are busy, and the parts are joined at the state in which nobody waits.
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, gammaln, softmax, xlogy

from ...core import Result, TooLarge, make_result, make_table, spend
from ...numerics.arrays import Floats
from ...numerics.birth_death import log
from ...numerics.erlang_b import log_odds_free
from ...numerics.uniformisation import TooStiff, stationary
from .chain import kept_states, waiting_moves
from .metrics import counted_setup_drop, metrics
from .params import CellParams
from .truncation import MOST_STATES, cut

_NEGLIGIBLE = 1e-16


def exact(params: CellParams) -> Result:
    """The two-class Markov chain."""
    return _summary(params, waiting_counts(params))


def distribution(params: CellParams) -> Result:
    """`tables["states"]`: `busy`, `setups_waiting`, `handovers_waiting` and `probability`, if over 10⁻¹⁶.

    While a channel is free, the number busy is Poisson, cut off below the number of channels.
    """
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
            "The queues are too long here to calculate exactly: that would need more than "
            f"{MOST_STATES:,} states. Add channels, shorten the patiences, or simulate.",
            ["servers", "setup_patience", "handover_patience"],
        )
    spend(edge.seconds)
    kept = kept_states(edge)
    joint = np.zeros(kept.shape)
    try:
        joint[kept] = stationary(waiting_moves(params, edge))
    except TooStiff:
        raise TooLarge(
            "The inputs are too many powers of ten apart to calculate exactly. Bring the two patiences, and "
            "the two priorities, closer together.",
            ["setup_patience", "handover_patience", "setup_retry_rate", "handover_retry_rate"],
        ) from None
    return joint
