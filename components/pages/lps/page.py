"""The controls and panels of limited processor sharing."""

from pathlib import Path

from ...features.animation.panel import queue_panel
from ...features.guide import guide_panel
from ...features.review.panels import review_panels
from ...frame.page import Page
from . import answer, load, paper, regime, speed, tail, traffic
from .inputs import LpsInputs
from .review import CHECK, REVIEW

PAGE = Page(
    path="/lps",
    name="Concurrency limit",
    heading="What should my concurrency limit be?",
    intro="A thread pool, a connection pool or a batch: up to K jobs share one server and the rest queue.",
    model="lps",
    wording=("time_unit",),
    inputs=LpsInputs,
    controls=("limit", "load", "service_scv", "arrival_scv", "usl_contention", "usl_coherency"),
    more_controls=("mean_service", "service_law", "arrival_law"),
    panels=(
        answer.PANEL,
        queue_panel(REVIEW),
        speed.PANEL,
        load.PANEL,
        tail.PANEL,
        CHECK,
        *traffic.PANELS,
        regime.PANEL,
        paper.PANEL,
        *review_panels(REVIEW),
        guide_panel(Path(__file__).parent),
    ),
)
