"""The heavy-traffic limit beside the exact answer: the curves as the system grows, and the distribution."""

import math

import numpy as np

from waitfront import erlang
from waitfront.figures import charts
from waitfront.figures.charts import Figure
from waitfront.models.erlang.exact import distribution, exact_measures
from waitfront.models.erlang.formula import density, limit_measures
from waitfront.models.erlang.measures import Measure
from waitfront.numerics.arrays import Floats
from waitfront.words import number, percent

from ...frame.page import Chart, Panel, Setting, View
from ...frame.wording import aside, sentence, strong
from .inputs import ErlangInputs, ModelParams, to_model

_SIZES = {2: charts.SERIES[0], 10: charts.SERIES[2], 100: charts.SERIES[3]}
# By mean patience: whose limit applies, and its density's shape once all servers are busy.
_SPECIAL_CASES: dict[float | None, tuple[str, str]] = {
    None: ("Halfin and Whitt’s limit", "an exponential tail"),
    0: ("Jagerman’s limit", "nothing"),
}
_WIDEST_QUEUE = 1e9  # calls present; past it the distribution's terms lose their digits


def draw(setting: Setting[ErlangInputs]) -> View:
    params = to_model(setting.inputs)
    exact, limit = erlang.exact(params), erlang.formula(params)
    if params.load < 1e-9:
        return View(sentence("With no calls there is no heavy traffic. Raise the number of calls."))
    spare = limit.diagnostics["spare_capacity"]
    author, shape = _SPECIAL_CASES.get(
        params.mean_patience, ("Fleming, Stolyar and Simon’s limit", "a second normal piece")
    )
    lead = sentence(
        "Your spare capacity is n = ",
        strong(number(spare)),
        f". {author} says that ",
        strong(percent(limit["all_busy_probability"]), "formula"),
        " of calls find all servers busy; the exact value is ",
        strong(percent(exact["all_busy_probability"]), "exact"),
        ".",
    )
    closing_in = convergence_figure(params, spare, exact["all_busy_probability"])
    drawn = [Chart("convergence", "The exact curves close in on the limit as the system grows", closing_in)]
    counts = _likely_counts(params)
    if counts[-1] <= _WIDEST_QUEUE:
        title = "How many calls are present, in service or waiting"
        drawn.append(Chart("density", title, density_figure(params, counts)))
    notes = aside(f"The limit’s density is a normal piece while a server is free, and {shape} beyond that.")
    return View(lead, drawn, notes)


def convergence_figure(params: ModelParams, spare: float, all_busy: float) -> Figure:
    """Under Erlang B the loss shrinks like 1/√load, so it is scaled up by √load."""
    scaled = params.mean_patience == 0
    spares = np.linspace(0.01 if params.mean_patience is None else -2, 3, 50)

    def curve(measure: Measure, servers: int) -> Floats:
        root = (np.sqrt(spares**2 + 4 * servers) - spares) / 2  # √ρ, from N = ρ + n√ρ
        found = measure(servers, root**2 / params.mean_service, params.mean_service, params)
        return found["all_busy_probability"] * (root if scaled else 1)

    traces = [
        charts.line(f"{servers} servers", spares, curve(exact_measures, servers), colour)
        for servers, colour in _SIZES.items()
    ]
    traces.append(charts.line("Limit", spares, curve(limit_measures, 10_000), charts.FORMULA, "dash"))
    here = all_busy * (math.sqrt(params.load) if scaled else 1)
    traces.append(charts.points("Yours", [spare], [here], charts.CURRENT, "diamond", 14))
    x = charts.axis("Spare capacity n = (servers − load)/√load", (round(spares[0]), 3), hoverformat=".2f")
    if scaled:
        return charts.figure(traces, x, charts.axis("Share lost × √load", (0, 2.5), hoverformat=".3f"))
    return charts.figure(traces, x, charts.share_axis("Calls that find all busy"))


def density_figure(params: ModelParams, counts: Floats) -> Figure:
    chances = distribution(params, counts)
    seen = np.flatnonzero(chances >= 2e-3 * chances.max())
    window = slice(max(seen[0] - 1, 0), seen[-1] + 2)
    counts, chances = counts[window], chances[window]
    smooth = np.union1d(counts, np.linspace(counts[0], counts[-1], 150))
    steps = charts.line("Exact", counts, chances, charts.EXACT, fill="tozeroy")
    steps["line"] |= {"shape": "hvh", "width": 1}
    traces = [steps, charts.line("Limit", smooth, density(params, smooth), charts.FORMULA, "dash")]
    x = charts.axis("Calls present", (counts[0], counts[-1]), hoverformat=",.0f")
    drawn = charts.figure(traces, x, charts.axis("Probability", rangemode="tozero", hoverformat=".3r"))
    if counts[0] <= params.servers <= counts[-1]:
        charts.mark(drawn, params.servers, "all servers busy", charts.INK, side="right")
    return drawn


def _likely_counts(params: ModelParams) -> Floats:
    """Whole numbers of calls that cover the bulk with a server free, and the bulk with all busy."""
    servers, load = params.servers, params.load
    width = 5 * math.sqrt(load) + 3
    free = np.linspace(min(load, servers) - width, min(load + width, servers), 150)
    tail = 8 * servers / (servers - load) if load < servers else math.inf
    peak = float(servers)
    if params.mean_patience is not None:
        patience = params.mean_patience / params.mean_service
        peak += max(load - servers, 0) * patience
        tail = min(tail, 5 * math.sqrt(load * patience) + 3)
    busy = np.linspace(max(peak - tail, servers), peak + tail, 150)
    return np.unique(np.rint(np.maximum(np.concatenate([free, busy]), 0)))


PANEL = Panel(
    "limit",
    "How close is the heavy-traffic limit?",
    draw,
    intro="In a large system one number decides how busy it feels: the spare servers, counted in square "
    "roots of the load. That is why a pool twice the size needs less than twice the margin.",
    folded=True,
    tab="theory",
    report="recommended",
)
