"""The two waiting counts around the limit's line, from `cell.collapse`."""

import math

import numpy as np

from ...core.results import Result
from ...numerics.arrays import Floats
from .. import charts
from ..charts import Figure


def waiting_counts(collapse: Result, which: int = -1) -> Figure:
    """One of the cells, by default the largest, on axes that hold nearly all of the smallest."""
    loads = collapse.tables["cells"]["load"]
    smallest, joint = _joint(collapse, loads[0]), _joint(collapse, loads[which])
    span = [
        max(np.searchsorted(np.cumsum(smallest.sum(axis=other)), 0.995).item() / math.sqrt(loads[0]), 0.5)
        for other in (1, 0)
    ]
    setups, handovers = (np.arange(size) / math.sqrt(loads[which]) for size in joint.shape)
    rows, columns = np.searchsorted(setups, span[0]) + 1, np.searchsorted(handovers, span[1]) + 1
    heat = {
        "type": "heatmap",
        "name": "Exact",
        "x": setups[:rows].tolist(),
        "y": handovers[:columns].tolist(),
        "z": charts.packed(joint[:rows, :columns].T / joint.max()),
        "colorscale": [[0, "rgba(0,122,90,0)"], [0.02, "rgba(0,122,90,0.25)"], [1, charts.EXACT]],
        "zmin": 0,
        "zmax": 1,
        "showscale": False,
        "hovertemplate": "%{z:.2p} as likely as the likeliest point<extra></extra>",
    }
    ratio = collapse.diagnostics["setups_per_handover"]
    up = min(span[0] / ratio, span[1])
    line = charts.line("Approximation", [0, up * ratio], [0, up], charts.FORMULA, "dash", showlegend=True)
    x = charts.axis(charts.say("New {jobs} waiting ÷ √load"), (-0.03 * span[0], span[0]))
    y = charts.axis("Handovers waiting ÷ √load", (-0.03 * span[1], span[1]))
    return charts.figure([heat, line], x, y)


def _joint(collapse: Result, load: int) -> Floats:
    """The probabilities, with a row per number of setups and a column per number of handovers."""
    table = {name: np.array(cells) for name, cells in collapse.tables["waiting"].items()}
    own = table["load"] == load
    setups, handovers = table["setups_waiting"][own], table["handovers_waiting"][own]
    joint = np.zeros((setups.max() + 1, handovers.max() + 1))
    joint[setups, handovers] = table["probability"][own]
    return joint
