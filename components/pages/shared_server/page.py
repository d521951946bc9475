"""The home page's controls and panels."""

from pathlib import Path

from ...features.case.panels import with_shared_panels
from ...features.guide import guide_panel
from ...features.traffic.design import design_panel
from ...features.traffic.log import log_panel
from ...features.traffic.replay import replay_panel
from ...frame.page import Page
from . import (
    accuracy,
    answer,
    conservation,
    decision,
    guards,
    heavy_traffic,
    optimum,
    papers,
    paths,
    prices,
    sub_policies,
    tails,
    target,
)
from .examples import EXAMPLES
from .inputs import HomeInputs
from .review import CHECK, REVIEW

_YOUR_DATA = (
    log_panel("shared_server", HomeInputs),
    design_panel("shared_server", ("max_mean_sojourn", "max_sojourn_p99", "max_blocking")),
    replay_panel(
        "shared_server",
        ("blocking_probability", "mean_sojourn", "sojourn_p95", "mean_eager_sojourn"),
        against="mean_sojourn",
    ),
)


PAGE = Page(
    path="/",
    name="Shared server",
    heading="How many jobs must we turn away to keep the rest fast?",
    intro="On one server, {eager_jobs} start at once or are lost, and {tolerant_jobs} queue.",
    model="shared_server",
    wording=("eager_name", "tolerant_name", "time_unit"),
    inputs=HomeInputs,
    controls=(
        "threshold",
        "eager_load",
        "tolerant_arrival_rate",
        "tolerant_service_rate",
        "eager_places",
        "sharing",
    ),
    more_controls=("p_below", "p_at_threshold", "p_above", "speed", "eager_service_rate"),
    headings={"eager_load": "Traffic and server", "threshold": "Policy"},
    examples=EXAMPLES,
    cure=guards.cure,
    panels=with_shared_panels(
        REVIEW,
        answer.PANEL,
        heavy_traffic.PANEL,
        CHECK,
        target.PANEL,
        decision.PANEL,
        tails.PANEL,
        prices.PANEL,
        *_YOUR_DATA,
        papers.PANEL,
        guide_panel(Path(__file__).parent),
        accuracy.PANEL,
        paths.PANEL,
        optimum.PANEL,
        sub_policies.PANEL,
        conservation.PANEL,
    ),
)
