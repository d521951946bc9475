"""The Erlang page's controls and panels."""

from dataclasses import replace
from pathlib import Path

from ...features.animation.panel import queue_panel
from ...features.guide import guide_panel
from ...features.review.panels import review_panels
from ...frame.page import Page
from . import answer, laws, limit, staffing, traffic
from .inputs import ErlangInputs, respell, to_model
from .review import CHECK, REVIEW

PAGE = Page(
    path="/erlang",
    name="Many servers",
    heading="How many servers do you need?",
    intro="Size a call centre, a trunk group or a worker pool with Erlang B, C or A.",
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
        queue_panel(REVIEW),
        staffing.NEARBY,
        staffing.CAPACITY,
        replace(CHECK, folded=True),
        *traffic.PANELS,
        laws.PANEL,
        limit.PANEL,
        *review_panels(REVIEW),
        guide_panel(Path(__file__).parent),
    ),
    time_unit="s",
    respell=respell,
    to_model=to_model,
)
