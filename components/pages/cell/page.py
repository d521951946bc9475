"""The cell page's controls and panels."""

from dataclasses import replace
from pathlib import Path

from ...features.animation.panel import queue_panel
from ...features.guide import guide_panel
from ...features.review.panels import review_panels
from ...frame.page import Page
from . import answer, collapse, design, sweeps
from .inputs import CellInputs
from .review import CHECK, REVIEW

PAGE = Page(
    path="/cell",
    name="Mobile cell",
    heading="Whose call is dropped?",
    intro="New calls (setups) and calls moving in from other cells (handovers) compete for a cell’s "
    "channels.",
    model="cell",
    inputs=CellInputs,
    controls=(
        "servers",
        "setup_rate",
        "handover_rate",
        "setup_patience",
        "handover_patience",
        "handover_retry_rate",
        "redial_probability",
    ),
    more_controls=("mean_service", "setup_retry_rate"),
    wording=("time_unit",),
    panels=(
        answer.PANEL,
        queue_panel(REVIEW),
        design.PANEL,
        sweeps.LOAD,
        sweeps.PRIORITY,
        replace(CHECK, folded=True),
        collapse.PANEL,
        *review_panels(REVIEW),
        guide_panel(Path(__file__).parent),
    ),
)
