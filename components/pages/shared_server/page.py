"""The home page's controls and panels."""

from pathlib import Path

from ...features.case.panels import with_shared_panels
from ...features.guide import guide_panel
from ...features.traffic.design import replay_panels
from ...features.traffic.log import log_panel
from ...frame.examples import examples_in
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
    prices,
    sub_policies,
    tails,
    target,
)
from .inputs import HomeInputs
from .review import REVIEW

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
    examples=examples_in(Path(__file__).parent),
    cure=guards.cure,
    panels=with_shared_panels(
        REVIEW,
        answer.draw,
        heavy_traffic.draw,
        target.draw,
        decision.draw,
        tails.draw,
        prices.draw,
        log_panel("shared_server", HomeInputs),
        *replay_panels("shared_server", ("max_mean_sojourn", "max_sojourn_p99", "max_blocking")),
        papers.draw,
        guide_panel(Path(__file__).parent),
        accuracy.draw,
        accuracy.draw_paths,
        optimum.draw,
        sub_policies.draw,
        conservation.draw,
    ),
)
