"""The home page's controls and panels."""

from ...features.check import Row, check_panel
from ...frame.options import WORDING
from ...frame.page import Page
from ...frame.wording import symbol
from . import (
    accuracy,
    answer,
    conservation,
    decision,
    heavy_traffic,
    optimum,
    papers,
    paths,
    prices,
    sub_policies,
    tails,
    target,
    traffic,
)
from .inputs import HomeInputs

_CHECK = check_panel(
    "shared_server",
    rows=(
        Row("blocking_probability", "Eager jobs lost", is_share=True),
        Row("mean_number", "Tolerant jobs present"),
        Row("mean_sojourn", "A tolerant job’s stay"),
        Row("mean_eager_sojourn", "An admitted eager job’s stay"),
    ),
    intro=[
        "The chart shows the papers’ limit, in which eager jobs are vanishingly short. The simulation plays "
        "your policy job by job at a real eager service rate ",
        symbol("μ_ε"),
        ", so it should match the exact Markov chain. Its distance from the limit is the limit’s own error.",
    ],
    controls=("eager_service_rate",),
    formula_name="Limit",
)

PAGE = Page(
    path="/",
    name="Shared server",
    heading="How much loss buys how much delay?",
    intro="One server carries eager jobs, which are served at once or lost, and tolerant jobs, which queue.",
    model="shared_server",
    wording=WORDING,
    inputs=HomeInputs,
    controls=(
        "eager_load",
        "tolerant_arrival_rate",
        "tolerant_service_rate",
        "eager_places",
        "threshold",
        "sharing",
    ),
    more_controls=("p_below", "p_at_threshold", "p_above", "speed"),
    panels=(
        answer.PANEL,
        target.PANEL,
        decision.PANEL,
        prices.PANEL,
        _CHECK,
        heavy_traffic.PANEL,
        *traffic.PANELS,
        tails.PANEL,
        accuracy.PANEL,
        paths.PANEL,
        optimum.PANEL,
        sub_policies.PANEL,
        conservation.PANEL,
        papers.PANEL,
    ),
    groups={
        "target": "Decide",
        "check": "Check and share",
        "heavy-traffic": "Heavy traffic",
        "log": "Your own traffic",
        "tails": "Look deeper",
    },
)
