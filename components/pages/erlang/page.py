"""The Erlang page's controls and panels."""

from pathlib import Path
from typing import Any

from ...features.case.panels import with_shared_panels
from ...features.guide import guide_panel
from ...features.traffic.design import design_panel
from ...features.traffic.forecast import forecast_panel
from ...features.traffic.log import log_panel
from ...features.traffic.replay import replay_panel
from ...frame.page import Page
from . import answer, laws, limit, staffing
from .advice import ADVICE
from .examples import EXAMPLES
from .inputs import ErlangInputs, to_model
from .review import CHECK, REVIEW


def _sliders(measured: dict[str, float]) -> dict[str, Any]:
    return ErlangInputs.model_validate(measured).model_dump(include={"calls", "interval", "mean_service"})


_YOUR_DATA = (
    forecast_panel("erlang", to_model, controls=("shrinkage_percent", "shift_hours")),
    log_panel("erlang", ErlangInputs, _sliders, in_seconds=True),
    design_panel("erlang", (), to_model),
    replay_panel("erlang", ("service_level", "mean_wait", "abandon_probability", "occupancy"), to_model),
)


PAGE = Page(
    path="/erlang",
    name="Many servers",
    heading="How many {servers} do you need?",
    intro="{Jobs} arrive at random, so you need spare {servers} to keep the wait short. See how many.",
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
    folds={"Queue limit and redials": ("queue_limit", "redial_probability", "redial_delay")},
    more_controls=("max_mean_wait", "occupancy_percent", "shrinkage_percent"),
    panels=with_shared_panels(
        REVIEW,
        answer.PANEL,
        staffing.NEARBY,
        staffing.CAPACITY,
        CHECK,
        *_YOUR_DATA,
        guide_panel(Path(__file__).parent),
        limit.PANEL,
        laws.PANEL,
    ),
    cure=ADVICE.cure,
    wording=("job_name", "server_name"),
    time_unit="s",
    job_name="calls",
    examples=EXAMPLES,
    to_model=to_model,
)
