"""The cell's metrics along the channels, the load or the priority: by the limit, and exactly if quick."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...core import Invalid, Kind, Result, make_result, say
from ...core.curves import curve
from ...model import Ask
from .params import MOST_CHANNELS, CellParams
from .truncation import CURVE_STATES, cut

_POINTS, _FEWEST_POINTS = 9, 3
_PRIORITIES = (0.1, 0.3, 1.0, 2.0, 4.0, 10.0, 100.0)
_GROWTH = (1.0, 1.1)
_MOST_RATE = 1e9
_LIMIT_ONLY = "Exact curves would take too long here, so these are the approximation’s."


def by_servers(params: CellParams, ask: Ask) -> Result:
    """Every metric over the numbers of channels around the load.

    `tables["limit"]`: `servers` and the metrics. `tables["exact"]`: the same, for as many of those rows as
    take under a second together. If that is none, the result's kind is "limit".
    """
    counts = _channel_counts(params)
    cells = [params.replace(servers=count) for count in counts]
    return _curves("by_servers", params, ask, cells, {"servers": counts})


def by_load(params: CellParams, ask: Ask) -> Result:
    """As `by_servers`, along `load`, with the `setup_rate` and `handover_rate` that keep the mix of calls.

    `tables["growth"]`: the metrics with the traffic multiplied by each `factor`, 1 and 1.1, and their `kind`.
    """
    if params.load < 1e-9:
        raise Invalid(
            say("No {job} arrives. Add some new {jobs} or handovers."), ["setup_rate", "handover_rate"]
        )
    root = math.sqrt(params.servers)
    low, high = max(params.servers - 2.5 * root, 0.1 * params.servers), params.servers + 2 * root
    loads = np.linspace(min(low, params.load), max(high, params.load), _POINTS)
    cells = [_scaled(params, load / params.load) for load in loads]
    along = {
        name: [getattr(cell, name) for cell in cells] for name in ("load", "setup_rate", "handover_rate")
    }
    curves = _curves("by_load", params, ask, cells, along)

    pair = [params, _scaled(params, _GROWTH[1])]
    method, kind = ("exact", "exact") if _rows_within_budget(pair) else ("formula", "limit")
    growth, _ = curve(partial(ask, method), pair, {"factor": _GROWTH, "kind": [kind] * 2})
    return replace(curves, tables=curves.tables | {"growth": growth})


def by_priority(params: CellParams, ask: Ask) -> Result:
    """As `by_servers`, along `priority`: the handovers' retry rate over the setups'."""
    cells = [params.replace(setup_retry_rate=1, handover_retry_rate=each) for each in _PRIORITIES]
    return _curves("by_priority", params, ask, cells, {"priority": _PRIORITIES})


def _curves(
    method: str, params: CellParams, ask: Ask, cells: list[CellParams], along: Mapping[str, Sequence[object]]
) -> Result:
    limit, _ = curve(partial(ask, "formula"), cells, along)
    rows = _rows_within_budget(cells)
    places = {name: [values[row] for row in rows] for name, values in along.items()}
    exact, _ = curve(partial(ask, "exact"), (cells[row] for row in rows), places)
    tables = {"exact": exact or {name: [] for name in limit}, "limit": limit}
    kind: Kind = "exact" if exact else "limit"
    diagnostics = {"load": params.load, "priority": params.handover_retry_rate / params.setup_retry_rate}
    return make_result("cell", method, kind, params, {}, diagnostics, [] if exact else [_LIMIT_ONLY], tables)


def _rows_within_budget(cells: Sequence[CellParams]) -> list[int]:
    """The positions of as many evenly spaced cells as can be solved within `CURVE_STATES`; maybe none."""
    if cut(cells[0]).states + cut(cells[-1]).states > CURVE_STATES:
        return []
    for count in range(len(cells), min(_FEWEST_POINTS, len(cells)) - 1, -1):
        sample = [round(row) for row in np.linspace(0, len(cells) - 1, count)]
        if sum(cut(cells[row]).states for row in sample) <= CURVE_STATES:
            return sample
    return []


def _channel_counts(params: CellParams) -> list[int]:
    """Round numbers around the load. They stay put as the channels change, so their answers are cached."""
    root = math.sqrt(params.load)
    step = max(round(root / 2), 1)
    counts = step * (round((params.load + root / 2) / step) + np.arange(-4.0, 5))
    counts += max(1 - counts[0], 0)
    if not counts[0] <= params.servers <= counts[-1]:
        ends = min(counts[0], params.servers), max(counts[-1], params.servers)
        counts = np.rint(np.linspace(*ends, _POINTS))
    return sorted({int(count) for count in np.minimum(counts, MOST_CHANNELS)})


def _scaled(params: CellParams, factor: float) -> CellParams:
    factor = min(factor, 0.999 * _MOST_RATE / max(params.setup_rate, params.handover_rate))
    return params.replace(setup_rate=factor * params.setup_rate, handover_rate=factor * params.handover_rate)
