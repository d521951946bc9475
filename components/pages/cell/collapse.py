"""State-space collapse: as the cell grows, the two waiting counts narrow onto a line."""

import math
from dataclasses import dataclass

import numpy as np

from waitfront.figures import charts
from waitfront.figures.charts import Figure
from waitfront.models.cell.exact import waiting_counts
from waitfront.models.cell.formula import waiting_shares
from waitfront.models.cell.params import CellParams
from waitfront.models.cell.truncation import cut
from waitfront.numerics.arrays import Floats
from waitfront.numerics.diffusion import spare_capacity
from waitfront.words import number

from ...frame.page import Chart, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong
from .inputs import CellInputs
from .solving import QUICK_STATES

_LADDERS = ((20, 200, 2000), (10, 70, 500), (5, 22, 100), (1, 4, 16))  # the first that is quick is used
_SPARE_RANGE = (-1.0, 2.0)


@dataclass(frozen=True)
class Stage:
    """The waiting counts at one load, given that all channels are busy."""

    load: int
    joint: Floats

    @property
    def counts(self) -> tuple[Floats, Floats]:
        """Each row's setups and each column's handovers, in units of √load."""
        rows, columns = self.joint.shape
        return np.arange(rows) / math.sqrt(self.load), np.arange(columns) / math.sqrt(self.load)

    def distance_from_line(self, shares: tuple[float, float]) -> float:
        """The root mean square of α₁H₂ − α₂H₁, in units of √load."""
        setups, handovers = self.counts
        off = np.subtract.outer(shares[1] * setups, shares[0] * handovers)
        return math.sqrt((self.joint * off**2).sum())


def draw(setting: Setting[CellInputs]) -> View:
    inputs = setting.inputs
    if min(inputs.setup_rate, inputs.handover_rate) * inputs.mean_service < 1e-9:
        return View(sentence("There are two waiting counts only when both setups and handovers arrive."))
    spare = float(np.clip(spare_capacity(inputs.servers, inputs.load), *_SPARE_RANGE))
    stages = _stages(inputs, spare)
    if not stages:
        return View(
            notice("Calls are so patient here that the chains are too large to draw. Lower a patience.")
        )
    shares = waiting_shares(inputs)
    first, last = (stage.distance_from_line(shares) for stage in (stages[0], stages[-1]))
    lead = sentence(
        "In the limit, ",
        strong(f"{number(shares[0] / shares[1], 1)} setups", "formula"),
        " wait for every handover. The typical distance from that line goes from ",
        strong(number(first), "exact"),
        f" at load {stages[0].load:,} to ",
        strong(number(last), "exact"),
        f" at load {stages[-1].load:,}.",
    )
    span = _span(stages[0])
    drawn = [
        Chart(f"collapse-{place}", f"Load {stage.load:,}", joint_figure(stage, shares, span))
        for place, stage in enumerate(stages)
    ]
    notes = aside(
        "Stronger colour is more likely, given that all channels are busy. Each cell has your mix of calls "
        f"and {number(spare)} × √load spare channels. The narrowing is slow, which is why the limit "
        "misjudges the favoured class in a cell of any real size."
    )
    return View(lead, drawn, notes)


def joint_figure(stage: Stage, shares: tuple[float, float], span: tuple[float, float]) -> Figure:
    setups, handovers = stage.counts
    rows, columns = (np.searchsorted(counts, end) + 1 for counts, end in zip(stage.counts, span, strict=True))
    shown = stage.joint[:rows, :columns]
    heat = {
        "type": "heatmap",
        "name": "Exact",
        "x": setups[:rows].tolist(),
        "y": handovers[:columns].tolist(),
        "z": charts.packed(shown.T / stage.joint.max()),
        "colorscale": [[0, "rgba(0,122,90,0)"], [0.02, "rgba(0,122,90,0.25)"], [1, charts.EXACT]],
        "zmin": 0,
        "zmax": 1,
        "showscale": False,
        "hovertemplate": "%{z:.2p} of the likeliest state<extra></extra>",
    }
    reach = min(end / max(share, 1e-30) for end, share in zip(span, shares, strict=True))
    across, up = ([0, reach * share] for share in shares)
    line = charts.line("The limit’s line", across, up, charts.FORMULA, "dash", showlegend=True)
    x = charts.axis("Setups waiting / √load", (-0.03 * span[0], span[0]))
    return charts.figure(
        [heat, line], x, charts.axis("Handovers waiting / √load", (-0.03 * span[1], span[1]))
    )


def _stages(inputs: CellInputs, spare: float) -> list[Stage]:
    for ladder in _LADDERS:
        cells = [_at_load(inputs, load, spare) for load in ladder]
        if cut(cells[-1]).states <= QUICK_STATES:
            return [Stage(load, waiting_counts(each)) for load, each in zip(ladder, cells, strict=True)]
    return []


def _at_load(inputs: CellInputs, load: int, spare: float) -> CellParams:
    """The same mix and spare capacity at another load, counted in holding times."""
    patiences = {
        name: min(max(getattr(inputs, name) / inputs.mean_service, 1e-9), 1e9)
        for name in ("setup_patience", "handover_patience")
    }
    return inputs.to(
        CellParams,
        servers=max(round(load + spare * math.sqrt(load)), 1),
        mean_service=1,
        setup_rate=load * inputs.setup_rate / inputs.arrival_rate,
        handover_rate=load * inputs.handover_rate / inputs.arrival_rate,
        **patiences,
    )


def _span(stage: Stage) -> tuple[float, float]:
    """Axes that hold nearly all of the smallest cell, which is the widest."""
    setups, handovers = (
        counts[min(int(np.searchsorted(np.cumsum(stage.joint.sum(axis=1 - axis)), 0.995)), len(counts) - 1)]
        for axis, counts in enumerate(stage.counts)
    )
    return max(float(setups), 0.5), max(float(handovers), 0.5)


PANEL = Panel(
    "collapse",
    "Why does one number describe two queues in a large cell?",
    draw,
    intro="The paper’s limit rests on a collapse: the draw for free channels keeps pulling the two waiting "
    "counts back to a fixed ratio.",
    reads=tuple(CellParams.model_fields),
    folded=True,
    tab="theory",
    report="recommended",
)
