import base64
import json

import numpy as np
import pytest

from support.panels import assert_sound, words
from waitfront import catalog
from waitfront.core.words import Vocabulary, using_vocabulary
from waitfront.dashboard.features.animation.panel import LENGTHS, queue_panel, surge_panel
from waitfront.dashboard.frame.page import Scenario, Setting
from waitfront.dashboard.site import PAGES, REVIEWS

PAGE = {page.model: page for page in PAGES}
STORM = {"load": 2.4, "limit": 2, "replicas": 2, "queue_limit": 4, "timeout": 3, "retries": 2}


def watch(model, pins=(), wish=None, profile=None, **inputs):
    review = REVIEWS[model]
    panel = queue_panel(review)
    if profile:
        panel = surge_panel(
            review, lambda each: catalog.narrowed(model, "events", review.to_model(each), profile=profile)
        )
    pinned = tuple(
        Scenario(slot, f"Pin {slot}", PAGE[model].inputs(**pin)) for slot, pin in enumerate(pins, 1)
    )
    kept = {panel.name: wish if isinstance(wish, str) else json.dumps(wish or {})}
    view = panel.draw(Setting(PAGE[model].inputs(**inputs), None, kept, pins=pinned))
    assert_sound(view)
    return view, json.loads(getattr(view.lead, "data-runs", "null"))


def column(text, dtype="<f4"):
    return np.frombuffer(base64.b64decode(text), dtype)


def kinds(run):
    return [run["kinds"][index] for index in column(run["kind"], "<u2")]


@pytest.mark.parametrize(
    ("model", "inputs"),
    [
        ("shared_server", {"room": 2, "patience_rate": 1, "eager_load": 1.5}),
        ("lps", {}),
        ("lps", {"limit": None}),
        ("lps", STORM),
        ("lps", {"limit": 2, "order": "srpt", "urgent_share": 0.5, "max_wait": 2}),
        ("erlang", {"when_busy": "gives_up", "servers": 42}),
        ("erlang", {"when_busy": "lost", "servers": 42}),
        ("cell", {"servers": 90}),
    ],
)
def test_what_is_sent_is_what_the_events_say_in_a_few_bytes_a_row(model, inputs):
    view, sent = watch(model, **inputs)
    [run], events = sent["runs"], view.asked[0].tables["events"]
    assert [(kind["event"], kind["state"]) for kind in kinds(run)] == [
        *zip(events["event"], events["state"], strict=True)
    ]
    assert all(kind["reason"] for kind in kinds(run) if kind["state"] == "lost")
    for name in ["time", *(counter["column"] for counter in run["counters"])]:
        np.testing.assert_allclose(column(run["columns"][name]), np.array(events[name], float), rtol=1e-6)
    assert len(json.dumps(sent)) < len(json.dumps(events)) / 3


def test_counters_stand_beside_the_pages_own_answer_in_the_users_words():
    with using_vocabulary(Vocabulary("live chats", "batch", "s")):
        _, sent = watch("shared_server", delay_axis="mean_sojourn")
        answer = REVIEWS["shared_server"].solve(PAGE["shared_server"].inputs())
        metrics = catalog.MODELS["shared_server"].metrics
        expected = [metrics[name].cell(answer) for name in ("blocking_probability", "mean_sojourn")]
    [run] = sent["runs"]
    assert [counter["answer"] for counter in run["counters"]] == expected
    assert [lane["label"] for lane in run["lanes"]] == ["Live chats", "Batch jobs"]
    assert "A live chat arrives and is lost: not admitted." in {kind["words"] for kind in run["kinds"]}


def test_the_next_turn_carries_the_run_on_and_then_a_new_seed_follows():
    first, second, last = (watch("cell", wish={"turn": turn})[1] for turn in (0, 1, len(LENGTHS)))
    short, long = (column(each["runs"][0]["columns"]["time"]) for each in (first, second))
    assert first["id"] == second["id"] != last["id"]
    assert len(long) > len(short) and (long[: len(short)] == short).all()


def test_two_settings_run_on_the_same_arrivals_and_are_told_apart():
    view, sent = watch("erlang", wish={"settings": ["mine", "recommended"]}, servers=50)
    assert "same arrivals" in words(view)
    assert [run["pools"][0]["places"] for run in sent["runs"]] == [50, 54]
    assert [run["name"][-2:] for run in sent["runs"]] == ["50", "54"]


@pytest.mark.parametrize(
    ("model", "inputs", "rivals"),
    [
        ("shared_server", {}, ["Admit everyone", "Admit half, at random"]),
        ("shared_server", {"threshold": None}, ["Admit half, at random"]),
        ("lps", {"limit": 1}, ["No limit"]),
        ("lps", STORM, ["No retries", "No limit", "One at a time"]),
        ("erlang", {}, ["More servers", "Fewer servers"]),
        ("cell", {"servers": 1}, ["More servers"]),
    ],
)
def test_each_rival_on_offer_plays_out_differently_on_the_same_arrivals(model, inputs, rivals):
    offered = dict(list(watch(model, **inputs)[1]["choices"].items())[1:-1])
    assert list(offered.values()) == rivals
    for choice in offered:
        view, _ = watch(model, wish={"settings": ["mine", choice]}, **inputs)
        mine, rival = (run.tables["events"]["state"] for run in view.asked)
        assert mine != rival and "same arrivals" in words(view)


@pytest.mark.parametrize("twin", ["recommended", "pin1"])
def test_a_setting_is_never_compared_with_itself(twin):
    view, sent = watch("shared_server", [{}], {"settings": ["mine", twin]})
    assert [run.inputs["threshold"] for run in view.asked] == [3, None]
    assert "is the same as" in words(view) and sent["runs"][1]["name"] == "Admit everyone"
    assert sent["wish"]["settings"] == ["mine", twin]


def test_pins_with_other_traffic_do_not_claim_the_same_arrivals():
    view, sent = watch("cell", [{"setup_rate": 60}, {"setup_rate": 80}], {"settings": ["pin2", "pin1"]})
    assert "different traffic" in words(view) and sent["wish"]["settings"] == ["pin2", "pin1"]


@pytest.mark.parametrize("wish", ["{", '{"turn": -1}', '{"settings": ["pin4"]}'])
def test_a_wish_that_cannot_be_met_plays_the_sliders_setting(wish):
    assert watch("cell", wish=wish)[1]["wish"]["settings"] == ["mine"]


@pytest.mark.parametrize(
    ("model", "inputs", "told"),
    [
        ("shared_server", {"eager_service_rate": 1e5}, "10,000 times as often"),
        ("cell", {"servers": 1000}, "too many to draw one by one"),
        ("cell", {"setup_rate": 0, "handover_rate": 0}, "nothing to watch"),
        ("cell", {"setup_rate": 0.001, "handover_rate": 0.001}, "skips long periods"),
        ("erlang", {"servers": 40}, "overloaded"),
        ("lps", {"replicas": 9, "load": 6}, "Only 4 of the 9 replicas"),
    ],
)
def test_it_says_what_it_does_about_what_cannot_be_watched(model, inputs, told):
    assert told in words(watch(model, **inputs)[0])


def test_an_attempt_keeps_its_replica_and_stays_late_once_it_has_timed_out():
    [run] = watch("lps", **STORM)[1]["runs"]
    last = {}
    for job, kind in zip(column(run["job"], "<u4"), kinds(run), strict=True):
        before = last.get(job, kind)
        assert kind["lane"] == before["lane"] and kind["is_late"] >= before["is_late"]
        last[job] = kind
    assert {(kind["lane"], kind["is_retry"]) for kind in last.values()} == {(0, 0), (0, 1), (1, 0), (1, 1)}
    assert all(
        kind["is_late"] == (kind["state"] == "lost") for kind in last.values() if kind["event"] == "finishes"
    )


def test_a_profile_sends_each_steps_rate_and_servers():
    profile = [{"duration": 2}, {"duration": 1, "servers": 120, "setup_rate": 140}]
    [run] = watch("cell", profile=profile, servers=105, setup_rate=70, handover_rate=30)[1]["runs"]
    steps = [(step["end"], step["rate"], step["pools"][0]["places"]) for step in run["steps"]]
    assert steps == [(2, 100, 105), (3, 170, 120)]
    assert run["pools"][0]["drawn"] == 120 and run["end"] == pytest.approx(3)


def test_a_profile_too_long_to_play_says_where_it_stops():
    assert "The run stops after 10,000 arrivals" in words(watch("cell", profile=[{"duration": 1000}])[0])
