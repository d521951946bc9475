"""The Erlang page's controls and panels."""

from dataclasses import replace

from dash import html

from ...features.check import check_panel
from ...frame.controls import law_ranges
from ...frame.page import Page
from . import answer, laws, limit, staffing, traffic
from .inputs import ErlangInputs, respell, to_model

_CHECK = check_panel(
    "erlang",
    rows=laws.ROWS,
    intro="The simulation plays your setting call by call, with exponential times, so it should match "
    "Erlang’s exact formulas. Its distance from the heavy-traffic limit is the limit’s own error.",
    formula_name="Limit",
    to_model=to_model,
)

PAGE = Page(
    path="/erlang",
    name="Many servers",
    heading="How many servers do you need?",
    intro=html.Span(
        "Size a call centre, a trunk group or a worker pool with Erlang B, C or A.", **law_ranges()
    ),
    model="erlang",
    inputs=ErlangInputs,
    controls=(
        "when_busy",
        "calls",
        "interval",
        "mean_service",
        "patience",
        "servers",
        "service_level_percent",
        "answer_within",
        "lost_percent",
    ),
    more_controls=("max_mean_wait", "occupancy_percent", "shrinkage_percent"),
    panels=(
        answer.PANEL,
        staffing.NEARBY,
        staffing.CAPACITY,
        replace(_CHECK, folded=True),
        *traffic.PANELS,
        laws.PANEL,
        limit.PANEL,
    ),
    groups={
        "nearby": "Decide",
        "check": "Check and share",
        "forecast": "Your own traffic",
        "laws": "Look deeper",
    },
    respell=respell,
    to_model=to_model,
)
