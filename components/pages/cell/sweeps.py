"""What more traffic does to each class, and what the handovers' priority buys and costs."""

import math

import numpy as np

from waitfront import cell
from waitfront.figures import charts
from waitfront.models.cell.params import CellParams
from waitfront.results import Result
from waitfront.words import percent

from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, sentence, strong
from . import solving
from .figures import HANDOVERS, LIMIT_ONLY, SETUPS, column, drops_figure
from .inputs import CellInputs

_PRIORITIES = (0.1, 0.3, 1, 2, 4, 10, 100)
_MOST_RATE = 1e9
_GROWTH = 1.1


def draw_load(setting: Setting[CellInputs]) -> View:
    inputs, now = setting.inputs, _now(setting)
    if inputs.load < 1e-9:
        return View(sentence("No call arrives. Raise the setup rate or the handover rate."))
    root = math.sqrt(inputs.servers)
    low, high = max(inputs.servers - 2.5 * root, 0.1 * inputs.servers), inputs.servers + 2 * root
    loads = np.linspace(min(low, inputs.load), max(high, inputs.load), 9)
    settings = [_scaled(inputs, load / inputs.load) for load in loads]
    rates = {name: [getattr(each, name) for each in settings] for name in ("setup_rate", "handover_rate")}
    x = charts.axis("Load (erlangs)", hoverformat=",.4~r")
    figure, swept = drops_figure(x, [each.load for each in settings], settings, (inputs.load, now), rates)
    title = "Drops against load, with the same mix of calls." + ("" if swept else LIMIT_ONLY)

    busier = _scaled(inputs, _GROWTH)
    source = solving.sweep([inputs, busier]) or dict(enumerate(map(cell.formula, (inputs, busier))))
    lead: list[Content] = [f"With {_GROWTH - 1:.0%} more traffic"]
    for metric, name, concept in ((HANDOVERS, "handover", "exact"), (SETUPS, "setup", "ink")):
        before, after = column(source.values(), metric)
        if before is not None and after is not None:
            lead += [" and " if len(lead) > 1 else ", ", f"{name} drops go from {percent(before, 2)} to "]
            lead.append(strong(percent(after, 2), concept))
    lead.append("." if source[0].kind == "exact" else ", by the limit.")
    return View(sentence(*lead), [Chart("load", title, figure, wide=True)])


def draw_priority(setting: Setting[CellInputs]) -> View:
    inputs, now = setting.inputs, _now(setting)
    if not (inputs.setup_rate and inputs.handover_rate):
        return View(sentence("Priority matters only when both setups and handovers arrive."))
    settings = [inputs.to(CellParams, setup_retry_rate=1, handover_retry_rate=each) for each in _PRIORITIES]
    exact, limits = solving.sweep(settings), dict(enumerate(map(cell.formula, settings)))
    traces = [_trade_off("Limit", limits, charts.FORMULA, "dash")]
    if exact:
        labels = {"mode": "lines+markers+text", "textposition": "top right", "cliponaxis": False}
        traces.append(_trade_off("Exact", exact, charts.EXACT, "solid") | labels)
    if now:
        place = column([now], SETUPS), column([now], HANDOVERS)
        traces.append(charts.points("Your cell", *place, charts.CURRENT, "diamond", 14))
    style = {"tickformat": ".3~p", "hoverformat": ".3p"}
    axes = (
        charts.axis("Setups dropped") | style,
        charts.axis("Handovers dropped", rangemode="tozero") | style,
    )
    title = "The trade-off. Click a point to try its priority." + ("" if exact else LIMIT_ONLY)
    priority = inputs.handover_retry_rate / inputs.setup_retry_rate
    x = charts.axis("Priority: handover over setup retry rate", log=True, dtick=1, tickformat="~g")
    rates = {"handover_retry_rate": _PRIORITIES, "setup_retry_rate": [1] * len(_PRIORITIES)}
    by_priority, _ = drops_figure(x, _PRIORITIES, settings, (priority, now), rates)
    drawn = [
        Chart("trade-off", title, charts.figure(traces, *axes)),
        Chart("priority", "Drops against the handovers’ priority", by_priority),
    ]

    source = exact or limits
    first, last = min(source), max(source)
    handovers, setups = (column((source[first], source[last]), metric) for metric in (HANDOVERS, SETUPS))
    lead = sentence(
        f"Raising the handovers’ priority from {_PRIORITIES[first]:g} to {_PRIORITIES[last]:,} takes their "
        f"drops from {percent(handovers[0], 2)} to ",
        strong(percent(handovers[1], 2), "exact"),
        f", and setup drops from {percent(setups[0], 2)} to ",
        strong(percent(setups[1], 2), "ink"),
        f". Yours is {priority:.3g}.",
    )
    notes = aside(
        "In the limit, enough priority removes handover drops altogether. In a real cell it cannot: even the "
        "first in line must wait for a call to end."
    )
    return View(lead, drawn, notes)


def _trade_off(name: str, results: dict[int, Result], colour: str, dash: str) -> charts.Trace:
    priorities = [_PRIORITIES[place] for place in results]
    setups, handovers = (column(results.values(), metric) for metric in (SETUPS, HANDOVERS))
    return charts.line(
        name,
        setups,
        handovers,
        colour,
        dash,
        mode="lines+markers",
        text=[f"×{each:g}" for each in priorities],
        **charts.loads_on_click({"handover_retry_rate": priorities}, setup_retry_rate="1"),
    )


def _now(setting: Setting[CellInputs]) -> Result | None:
    solved = solving.exact_of(setting)
    return solved if isinstance(solved, Result) else None


def _scaled(inputs: CellInputs, factor: float) -> CellParams:
    factor = min(factor, 0.999 * _MOST_RATE / max(inputs.setup_rate, inputs.handover_rate))
    return inputs.to(
        CellParams, setup_rate=factor * inputs.setup_rate, handover_rate=factor * inputs.handover_rate
    )


LOAD = Panel(
    "load",
    "What if the traffic grows?",
    draw_load,
    keeps=(solving.RUN,),
    folded=True,
    tab="decide",
    report="recommended",
)
PRIORITY = Panel(
    "priority",
    "What does priority for handovers buy, and what does it cost?",
    draw_priority,
    intro="A channel that comes free goes to a waiting call by a draw, in which each call’s chance follows "
    "its retry rate.",
    keeps=(solving.RUN,),
    folded=True,
    tab="decide",
    report="recommended",
)
