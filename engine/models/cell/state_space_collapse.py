"""State-space collapse (4.3): as the cell grows, the two waiting counts narrow onto a line."""

import math
from typing import Any

import numpy as np

from ...core import Invalid, Result, TooLarge, make_result, say
from ...numerics.diffusion import spare_capacity
from .exact import waiting_counts
from .formula import waiting_shares
from .params import CellParams
from .truncation import QUICK_STATES, cut

_LOADS = ((20, 200, 2000), (10, 70, 500), (5, 22, 100), (1, 4, 16))  # the first that is quick is used
_SPARE_RANGE = (-1.0, 2.0)
_NEGLIGIBLE = 1e-9
_PATIENCES = ("setup_patience", "handover_patience")


def state_space_collapse(params: CellParams) -> Result:
    """How the two waiting counts narrow onto the limit's line, in three ever larger cells like this one.

    `tables["cells"]`: each one's `load`, `servers`, and typical `distance` from the line, in units of √load.
    `tables["waiting"]`: for each `load`, the `probability` of `setups_waiting` and `handovers_waiting`, given
    that all channels are busy. `diagnostics` has the line's slope, as `setups_per_handover`.
    """
    if min(params.setup_rate, params.handover_rate) * params.mean_service < 1e-9:
        raise Invalid(
            say("There are two queues only when both new {jobs} and handovers arrive. Add some of each."),
            ["setup_rate", "handover_rate"],
        )
    spare = float(np.clip(spare_capacity(params.servers, params.load), *_SPARE_RANGE))
    quick = (each for each in _LOADS if cut(_at_load(params, each[-1], spare)).states <= QUICK_STATES)
    if not (loads := next(quick, ())):
        raise TooLarge("The queues are too long here to calculate exactly. Shorten a patience.", _PATIENCES)
    cells = [_at_load(params, load, spare) for load in loads]
    shares, distances, parts = waiting_shares(params), [], []
    for load, cell in zip(loads, cells, strict=True):
        joint = waiting_counts(cell)
        setups, handovers = np.meshgrid(*map(np.arange, joint.shape), indexing="ij")
        distances.append(math.sqrt((joint * (shares[1] * setups - shares[0] * handovers) ** 2).sum() / load))
        kept = joint > _NEGLIGIBLE
        parts.append((np.full(kept.sum(), load), setups[kept], handovers[kept], joint[kept]))
    columns = ("load", "setups_waiting", "handovers_waiting", "probability")
    tables: dict[str, dict[str, Any]] = {
        "cells": {"load": loads, "servers": [cell.servers for cell in cells], "distance": distances},
        "waiting": {name: np.concatenate([part[at] for part in parts]) for at, name in enumerate(columns)},
    }
    diagnostics = {"spare_capacity": spare, "setups_per_handover": shares[0] / shares[1]}
    return make_result("cell", "collapse", "exact", params, {}, diagnostics, tables=tables)


def _at_load(params: CellParams, load: int, spare: float) -> CellParams:
    """The same mix and spare capacity at another load, counted in holding times."""
    return params.replace(
        servers=max(round(load + spare * math.sqrt(load)), 1),
        mean_service=1,
        setup_rate=load * params.setup_rate / params.arrival_rate,
        handover_rate=load * params.handover_rate / params.arrival_rate,
        **{name: min(max(getattr(params, name) / params.mean_service, 1e-9), 1e9) for name in _PATIENCES},
    )
