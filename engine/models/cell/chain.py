"""The cell's generator while all channels are busy: the moves between (setups waiting, handovers waiting)."""

import numpy as np

from ...numerics.arrays import Mask
from ...numerics.uniformisation import Moves, chain_of
from .params import CellParams
from .truncation import Cut


def kept_states(edge: Cut) -> Mask:
    return np.add.outer(np.arange(edge.setups + 1), np.arange(edge.handovers + 1)) <= edge.total


def waiting_moves(params: CellParams, edge: Cut) -> Moves:
    """The transitions between the kept states, numbered row by row. Those that cross the cut are left out."""
    setups, handovers = np.nonzero(kept_states(edge))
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
    every = np.arange(len(setups))
    parts = [(every, number[setups + across, handovers + up], rates) for (across, up), rates in steps.items()]
    return chain_of(parts, len(every))
