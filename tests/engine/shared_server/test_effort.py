"""What the methods say that they will cost."""

import pytest

from waitfront import catalog
from waitfront.shared_server import DesignParams

SLOW_SEARCH = {"using": "exact", "eager_places": 200, "max_mean_sojourn": 10, "max_blocking": 0.1}


@pytest.mark.parametrize(
    "method", ["formula", "exact", "design", "capacity", "alternatives", "region", "auto"]
)
def test_at_the_defaults_an_answer_is_quick_enough_for_a_page(method):
    assert 0 < catalog.cost("shared_server", method, DesignParams(max_mean_sojourn=0.5)) < 0.25


@pytest.mark.parametrize(
    ("method", "inputs"),
    [
        ("exact", {"eager_places": 63, "threshold": 32}),
        ("formula", {"threshold": 500}),
        ("design", SLOW_SEARCH),
        ("capacity", SLOW_SEARCH),
        ("design", {"max_sojourn_p99": 1.5, "max_blocking": 0.05}),
    ],
)
def test_a_slow_question_is_known_before_it_is_asked(method, inputs):
    assert catalog.cost("shared_server", method, DesignParams(**inputs)) > 0.25


@pytest.mark.parametrize("target", [0, 1e-300, 1e15])
@pytest.mark.parametrize("name", catalog.MODELS["shared_server"].targets)
@pytest.mark.parametrize("system", [{}, {"eager_load": 1000, "eager_places": 10_000, "using": "exact"}])
def test_any_target_has_a_cost(system, name, target):
    params = DesignParams(**system, **{name: min(target, 1) if name == "max_blocking" else target})
    assert 0 < catalog.cost("shared_server", "design", params) < float("inf")
