import pytest

import waitfront
from waitfront.sampling.intervals import judge

HEADLINE = ("blocking_probability", "mean_number")


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        {"eager_service_rate": 20},
        {"eager_service_rate": 1},
        {"eager_service_rate": 20, "sharing": "ps", "threshold": None, "p_below": 0.7},
        {"eager_service_rate": 10, "eager_load": 2, "p_at_threshold": 0.5, "p_above": 0.1},
    ],
)
def test_it_agrees_with_the_exact_chain(inputs):
    simulated = waitfront.solve("shared_server", "simulate", jobs=4_000_000, **inputs)
    assert judge(simulated, waitfront.solve("shared_server", "exact", **inputs), HEADLINE) == "agrees"


def test_it_can_tell_the_chain_from_the_limit():
    simulated = waitfront.solve("shared_server", "simulate", jobs=4_000_000, eager_service_rate=20)
    assert judge(simulated, waitfront.solve("shared_server", "formula"), HEADLINE) == "disagrees"


def test_a_short_run_says_so():
    simulated = waitfront.solve("shared_server", "simulate", jobs=1001)
    assert simulated.diagnostics["jobs"] == 1001
    assert judge(simulated, waitfront.solve("shared_server", "exact"), HEADLINE) == "too short to tell"


def test_a_loss_never_seen_gets_an_upper_bound():
    inputs = {"eager_load": 0.1, "eager_places": 40, "threshold": None, "jobs": 500_000}
    lost = waitfront.solve("shared_server", "simulate", **inputs).metrics["blocking_probability"]
    assert lost.value == lost.low == 0 < lost.high < 1e-3
