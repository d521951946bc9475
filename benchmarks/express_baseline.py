"""The yardstick for slider speed: the home page's three charts as a plain Plotly Express app.

gunicorn --chdir benchmarks express_baseline:server
"""

from typing import Any

import numpy as np
import plotly.express as px
from dash import Dash, Input, Output, dcc, html

from waitfront.models.erlang.exact import erlang_c
from waitfront.models.shared_server.formula import gate_effects, two_level
from waitfront.models.shared_server.params import SystemParams
from waitfront.numerics.erlang_b import erlang_b

POINTS = 5000
CHARTS = ("region", "lps", "erlang")

app = Dash(__name__)
server = app.server
app.layout = html.Div(
    [dcc.Slider(0, 3, 0.01, value=0.2, marks=None, id="load"), *(dcc.Graph(id=name) for name in CHARTS)]
)


@app.callback(*(Output(name, "figure") for name in CHARTS), Input("load", "value"))
def draw(load: float) -> tuple[Any, ...]:
    system, rng = SystemParams(eager_load=load), np.random.default_rng(0)
    below, above = (gate_effects(system, most * rng.random(POINTS)) for most in (1, 0.5))
    blocking, number = two_level(below, above, rng.integers(1, 20, POINTS))
    loads = np.linspace(0.01, 0.99, 65)
    responses = {f"SCV {scv}": (1 + loads**5 * (scv - 1) / 2) / (1 - loads) for scv in (0, 1, 4, 19)}
    chances = {"waits": erlang_c(5, 5 * loads), "lost": erlang_b(5, 5 * loads)}
    lines = [px.line({"load": loads} | each, x="load", y=list(each)) for each in (responses, chances)]
    return px.scatter(x=number, y=blocking), *(figure.add_vline(load) for figure in lines)
