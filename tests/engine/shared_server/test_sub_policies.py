"""Each sub-policy, in all three methods."""

import numpy as np
import pytest

import waitfront
from support.shared_server import brute_force
from waitfront import shared_server
from waitfront.models.shared_server.policy import gates
from waitfront.sampling.intervals import distances, judge
from waitfront.shared_server import Params, SimulationParams

HEADLINE = ("blocking_probability", "mean_number")
ROOM = {"eager_load": 0.9, "eager_places": 2, "room": 3}
MIXED = [{"sharing": "ps"}, {"p": 0.8, "eager_places": 2, "room": 2, "patience_rate": 1}, {"open_places": 1}]
POLICIES = {
    "capacity division": {},
    "one place": {"eager_places": 1},
    "fewer circuits open": {"open_places": 2, "p_above": 0.5},
    "processor sharing": {"sharing": "ps", "p_at_threshold": 0.5},
    "static": {"threshold": None, "p_below": 0.5},
    "a waiting room": ROOM,
    "balking and reneging": ROOM | {"join": 0.7, "patience_rate": 0.5},
    "a waiting room for processor sharing": ROOM | {"sharing": "ps", "join": 0.7, "patience_rate": 2},
    "flushing": {"flush": True},
    "flushing a waiting room": ROOM | {"flush": True, "patience_rate": 0.5, "p_above": 0.2},
    "a list of gates": {"levels": [0.2, 1, 0, 0.7, 0.3]},
    "a faster server": ROOM | {"speed": 1.5, "patience_rate": 0.5},
}
each_policy = pytest.mark.parametrize("inputs", POLICIES.values(), ids=POLICIES)
each_and_mixed = pytest.mark.parametrize(
    "inputs", [*POLICIES.values(), {"levels": MIXED, "flush": True}], ids=[*POLICIES, "mixed levels"]
)


@each_policy
def test_exact_is_the_chain_written_out(inputs):
    params = Params(eager_service_rate=10, counts=8, **inputs)
    gate = gates(params)
    blocking, number, shares = brute_force(params, lambda tolerant, _: gate[min(tolerant, len(gate) - 1)])
    result = shared_server.exact(params)
    assert [result[name] for name in HEADLINE] == pytest.approx([blocking, number], rel=1e-9)
    assert [result[f"number_is_{count}"] for count in range(8)] == pytest.approx(shares[:8], rel=1e-9)


@each_and_mixed
def test_the_formula_is_the_limit_of_the_chain_in_every_metric(inputs):
    params = Params(eager_service_rate=1e8, counts=8, **inputs)
    limit, exact = shared_server.formula(params), shared_server.exact(params)
    for name in limit.metrics:
        assert limit[name] == pytest.approx(exact[name], rel=1e-5), name


@each_and_mixed
def test_the_simulation_agrees_with_the_chain_in_every_metric(inputs):
    params = SimulationParams(eager_service_rate=10, counts=4, jobs=3_000_000, **inputs)
    simulated, exact = shared_server.simulate(params), shared_server.exact(params)
    assert distances(simulated, exact).keys() == exact.metrics.keys()
    assert judge(simulated, exact, HEADLINE) == "agrees"


@pytest.mark.parametrize("sharing", ["cd", "ps"])
@pytest.mark.parametrize("law", [{"eager_law": "deterministic"}, {"eager_law": "lognormal", "eager_scv": 4}])
def test_the_law_of_eager_sizes_matters_only_away_from_the_limit(sharing, law):
    def standard_errors_from_exponential(rate, jobs):
        inputs = {"sharing": sharing, "eager_service_rate": rate, "percentiles": False}
        simulated = shared_server.simulate(SimulationParams(**inputs, **law, jobs=jobs))
        gaps = distances(simulated, shared_server.exact(Params(**inputs)))
        return max(gaps[name] for name in HEADLINE)

    assert standard_errors_from_exponential(2, 10_000_000) > 10
    assert standard_errors_from_exponential(2000, 10_000_000) < 4
    limits = (waitfront.solve("shared_server", "formula", sharing=sharing, **each) for each in (law, {}))
    assert next(limits).metrics == next(limits).metrics


def test_levels_can_spell_a_threshold():
    listed = shared_server.exact(Params(levels=[1, {"p": 1}, 1, 0.5, 0], threshold=9))
    assert listed.metrics == shared_server.exact(Params(p_at_threshold=0.5)).metrics


def test_speed_multiplies_both_service_rates_and_divides_the_eager_load():
    faster = shared_server.exact(Params(speed=2))
    scaled = shared_server.exact(Params(eager_load=0.2, tolerant_service_rate=16, eager_service_rate=200))
    assert np.allclose(*([each[name] for name in faster.metrics] for each in (faster, scaled)), rtol=1e-9)


def test_flushing_can_keep_stable_what_the_limit_cannot():
    params = SimulationParams(eager_load=0.8, threshold=None, flush=True, eager_service_rate=5)
    with pytest.raises(waitfront.Unstable):
        shared_server.formula(params)
    assert judge(shared_server.simulate(params), shared_server.exact(params), HEADLINE) == "agrees"


@pytest.mark.parametrize(
    ("method", "inputs", "field", "says"),
    [
        ("exact", {"levels": MIXED}, "flush", "differ in more than the share"),
        ("simulate", {"levels": MIXED}, "flush", "differ in more than the share"),
        ("formula", {"sharing": "ps", "open_places": 2}, "open_places", "no meaning under processor sharing"),
        ("formula", {"open_places": 6}, "open_places", "at most eager_places, 5"),
        ("formula", {"levels": [{"sharing": "ps", "open_places": 2}]}, "levels", "no meaning"),
        ("formula", {"levels": []}, "levels", "at least one entry"),
        ("formula", {"levels": [1, 1.5]}, "levels", "the entry for 1 tolerant"),
        ("formula", {"levels": [True]}, "levels", "the entry for 0 tolerant"),
        ("formula", {"levels": [{"gate": 1}]}, "levels", "no input called 'gate'"),
        ("formula", {"room": 1, "eager_law": "deterministic"}, "room", "depends on the distribution"),
        ("exact", {"eager_law": "lognormal"}, "eager_law", "needs exponential"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(method, inputs, field, says):
    with pytest.raises(waitfront.Invalid, match=says) as caught:
        waitfront.solve("shared_server", method, **inputs)
    assert field in caught.value.fields
