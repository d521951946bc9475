"""A profile that is malformed, past a limit, or beyond a way of answering."""

import pytest

import waitfront
from waitfront import catalog
from waitfront.core.errors import Invalid, TooLarge, Unstable

STEP = {"duration": 1}


@pytest.mark.parametrize(
    ("profile", "said"),
    [
        ([], "one or more steps"),
        ("a spike", "JSON list"),
        (STEP, "JSON list"),
        ([STEP, 3], "step 2"),
        ([STEP, {"load": 2}], "step 2 .* duration"),
        ([STEP, STEP, {"duration": 0}], "step 3 .*duration"),
        ([{"duration": 1, "load": -1}], "step 1 .*load"),
        ([{"duration": 1, "load": True}], "step 1 .*load"),
        ([{"duration": 1, "limit": 2}], "step 1 .*'limit', only load"),
        ([STEP] * 1001, "1,001 steps"),
    ],
)
def test_a_malformed_profile_is_refused_by_step(profile, said):
    with pytest.raises(Invalid, match=said) as refusal:
        waitfront.lps.transient(profile=profile)
    assert refusal.value.fields == ["profile"]


def test_only_a_steady_start_needs_a_stable_first_step():
    with pytest.raises(Unstable, match=r"step 1 .* set start to empty"):
        waitfront.lps.transient(load=2)
    assert waitfront.lps.transient(load=2, start="empty")["number_at_end"] > 10
    assert waitfront.lps.transient(load=2, profile=[{"duration": 1, "load": 0.5}, STEP])["number_at_end"] > 1


@pytest.mark.parametrize(
    ("model", "inputs", "surge", "said"),
    [
        ("lps", {}, {"duration": 1e7, "load": 2}, "states"),
        ("erlang", {}, {"duration": 1e8, "arrival_rate": 1}, "states"),
        ("cell", {}, {"duration": 9, "setup_rate": 1e5, "handover_rate": 1e5}, "states"),
        (
            "shared_server",
            {"eager_service_rate": 1e7},
            {"duration": 500, "tolerant_arrival_rate": 12},
            "stiff",
        ),
    ],
)
def test_past_a_limit_the_refusal_names_the_step_and_a_way_that_answers(model, inputs, surge, said):
    inputs = inputs | {"profile": [STEP, surge]}
    assert catalog.cost(model, "transient", catalog.validate(model, "transient", inputs)) == 0
    with pytest.raises(TooLarge, match=f"step 2 .*{said}.*formula"):
        waitfront.solve(model, "transient", **inputs)
    assert waitfront.solve(model, "transient", using="formula", **inputs)["peak_number"] > 1000


@pytest.mark.parametrize(
    ("model", "inputs", "named"),
    [
        ("erlang", {"service_scv": 3}, "service_scv"),
        ("lps", {"timeout": 4, "retries": 2}, "retries"),
        ("lps", {"timeout": 4, "using": "formula"}, "timeout"),
        ("lps", {"replicas": 2}, "routing"),
        ("lps", {"profile": [STEP, STEP | {"replicas": 2}], "using": "formula"}, "profile"),
        ("lps", {"service_law": "deterministic"}, "service_law"),
        ("shared_server", {"eager_scv": 3}, "eager_scv"),
    ],
)
def test_what_a_way_cannot_honour_is_refused_by_name(model, inputs, named):
    with pytest.raises(Invalid, match="using to simulate") as refusal:
        waitfront.solve(model, "transient", **inputs)
    assert named in refusal.value.fields


def test_a_refusal_names_no_way_that_refuses_too():
    with pytest.raises(Invalid, match=r"service_scv.*refused too.*Shorten the profile\.$") as refusal:
        waitfront.solve("erlang", "transient", service_scv=3, profile=[{"duration": 1e9}])
    assert "using to" not in refusal.value.message


@pytest.mark.parametrize("limit", [10, None])
def test_a_steady_start_with_too_many_states_is_refused(limit):
    with pytest.raises(TooLarge, match=r"step 1 .*states"):
        waitfront.lps.transient(arrival_scv=1e6, limit=limit)


def test_the_fluid_says_which_laws_it_ignores():
    result = waitfront.lps.transient(service_scv=3, using="formula")
    assert result.kind == "approximation" and "ignores service_scv = 3" in " ".join(result.warnings)
