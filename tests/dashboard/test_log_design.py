"""Design on a visitor's log: the panel, the command behind it, and the report that rests on it."""

import json
import re
import shlex

import pytest
from markupsafe import Markup

import waitfront
from support.files import SAMPLES
from support.panels import assert_sound, text_of, words
from support.processes import wait_for
from waitfront.cli.main import main
from waitfront.dashboard.frame import link
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.page import Setting
from waitfront.dashboard.pages.erlang.page import PAGE as ERLANG
from waitfront.dashboard.pages.lps.page import PAGE as LPS
from waitfront.dashboard.pages.shared_server.page import PAGE as HOME

CURVE = {"usl_contention": 0.05, "usl_coherency": 0.0002}
QUESTION = {**CURVE, "growth": 3, "growth_by": "repeating", "max_replicas": 8, "spike": 1.5}

pytestmark = pytest.mark.slow


def uploaded(client, name):
    return {
        "log": client.post(
            "/uploads", data=(SAMPLES / name).read_bytes(), headers={"X-File-Name": name}
        ).json["id"]
    }


def settled(page, name, kept, query, queue=None):
    linked = link.read(page.inputs, {key: str(value) for key, value in query.items()})
    panel = next(panel for panel in page.panels if panel.name == name)
    setting = Setting(linked.inputs, queue, kept, "run", options=linked.options, pins=linked.pins)
    return wait_for(lambda: not (view := view_of(page, panel, setting)).poll and view)


def reported(client, model, kept, query):
    asked = {"model": model, "query": {key: str(value) for key, value in query.items()}, "uploads": kept}
    reply = wait_for(lambda: "html" in (got := client.post("/_review/report", json=asked).json) and got)
    assert reply["html"].count("<img data-figure") == len(reply["figures"]) > 0
    return Markup(reply["html"].replace("</pre>", "¶"))


def test_the_panel_the_report_and_its_command_give_the_librarys_answer(client, queue, monkeypatch, capsys):
    found = waitfront.read_log(SAMPLES / "requests.csv").design("lps", **QUESTION, max_response_p99=12)
    advice = f"choose {found['replicas']} replicas with a limit of {found['best_limit']}"
    kept, query = uploaded(client, "requests.csv"), QUESTION | {"max_response_p99": 12_000, "time_unit": "ms"}
    view = settled(LPS, "log-design", kept, query)
    assert_sound(view)
    assert [chart.name for chart in view.charts] == [
        "log-settings",
        "designed-backlog",
        "designed-response-p99",
    ]
    report = reported(client, "lps", kept, query).striptags()
    for text in (words(view), report):
        assert all(part in text for part in (advice, "Room for growth", "closer together", "long bursts"))
    assert "simulation agrees" not in report and "The last third alone" in report
    assert advice in text_of(settled(LPS, "answer", kept, query, queue).lead[0])
    monkeypatch.chdir(SAMPLES)
    main([*shlex.split(report[report.index("waitfront fit") :].partition("¶")[0])[1:], "--json"])
    assert json.loads(capsys.readouterr().out)["design"]["metrics"] == found.to_dict()["metrics"]


@pytest.mark.parametrize(
    ("page", "panel", "query", "said"),
    [
        (ERLANG, "log-design", {"answer_within": 1, "growth": 2}, "For 2 times the log’s traffic"),
        (HOME, "log-design", {"max_mean_sojourn": 0.01}, "The nearest is a threshold of 0"),
        (
            LPS,
            "replay",
            {"limit": 2, "timeout": 5, "replicas": 2, "min_success": 0.5},
            "that succeed",
        ),
    ],
)
def test_each_page_words_its_own_answer(client, page, panel, query, said):
    view = settled(page, panel, uploaded(client, "jobs.csv"), query)
    assert_sound(view)
    assert said in words(view)
    assert len(view.charts) >= 2 + (panel == "log-design")


def test_a_report_with_no_target_replays_the_setting_as_it_stands(client):
    report = reported(client, "shared_server", uploaded(client, "jobs.csv"), {}).striptags()
    assert "No target is set" in report
    assert "The model, as a second opinion" in report


def test_a_report_is_refused_when_the_log_cannot_be_replayed(client):
    asked = {"model": "shared_server", "uploads": uploaded(client, "requests.csv")}
    reply = wait_for(lambda: client.post("/_review/report", json=asked).json.get("error"))
    assert "needs both eager and tolerant jobs" in reply["message"]


def test_every_tab_and_the_report_print_one_record_for_a_grown_log(client, queue):
    question = {"growth": 2, "max_replicas": 16, "max_response_p99": 12}
    found = waitfront.read_log(SAMPLES / "requests.csv").design("lps", **question)
    p99 = f"{found['response_p99']:.3g}"
    pinned = {"pin1": "Advised", "pin1.limit": found["best_limit"], "pin1.replicas": found["replicas"]}
    kept, query = uploaded(client, "requests.csv"), question | pinned | {"source": "log", "time_unit": "s"}
    for panel in ("answer", "decide", "over-time", "scenarios"):
        view = settled(LPS, panel, kept, query, queue)
        assert_sound(view)
        assert p99 in words(view) and "2 times the log’s traffic" in words(view), panel
    assert p99 in reported(client, "lps", kept, query).striptags()
    stressed = words(settled(LPS, "stress", kept, query, queue))
    assert f"As expected passes {p99}" in stressed and "The middle third alone" in stressed
    assert "left out while your log is in use" in words(settled(LPS, "tail", kept, query, queue))
    watched = kept | {"queue": json.dumps({"settings": ["recommended"]})}
    carrier = settled(LPS, "queue", watched, query, queue).lead[0]
    [run] = json.loads(getattr(carrier, "data-runs"))["runs"]
    assert float(run["counters"][0]["answer"].split()[0]) == pytest.approx(found["mean_response"], abs=0.005)


def test_every_tab_and_the_report_print_one_plan_for_a_forecast(client, queue):
    plan = waitfront.plan(SAMPLES / "forecast.csv", min_service_level=0.8)
    hours, peak = f"{plan['scheduled_hours']:,g}", f"peak of {plan['peak_scheduled']:,.0f} servers"
    kept = {"forecast": uploaded(client, "forecast.csv")["log"]}
    told = {name: words(settled(ERLANG, name, kept, {}, queue)) for name in ("answer", "nearby", "scenarios")}
    told["report"] = reported(client, "erlang", kept, {}).striptags()
    assert all(hours in text and not re.search("You need|Have 54", text) for text in told.values())
    [run] = json.loads(getattr(settled(ERLANG, "queue", kept, {}, queue).lead[0], "data-runs"))["runs"]
    assert run["pools"][0]["places"] == plan["peak_servers"]
    assert float(run["counters"][0]["answer"].removesuffix("%")) >= 80
    assert all(peak in told[name] for name in ("answer", "nearby", "report"))
    assert f"at most {plan['peak_servers']:,.0f} at once" in words(
        settled(ERLANG, "over-time", kept, {}, queue)
    )


@pytest.mark.parametrize(
    ("page", "kind"), [(HOME, "log"), (LPS, "log"), (ERLANG, "log"), (ERLANG, "forecast")]
)
def test_a_link_to_a_case_with_a_file_says_that_the_file_is_needed(client, queue, page, kind):
    deciding = next(panel.name for panel in page.panels if panel.tab == "decide")
    for panel in ("answer", deciding, "over-time", "scenarios", "queue"):
        view = settled(page, panel, {}, {"source": kind}, queue)
        assert words(view).startswith(f"This page needs a {kind}") and not view.charts
    reply = client.post("/_review/report", json={"model": page.model, "query": {"source": kind}}).json
    assert f"The report needs your {kind}" in reply["error"]["message"]


def test_a_log_that_is_put_aside_changes_no_answer(client, queue):
    kept, aside = uploaded(client, "jobs.csv"), {"source": "sliders"}
    assert words(settled(ERLANG, "answer", kept, aside, queue)) == words(
        settled(ERLANG, "answer", {}, {}, queue)
    )
    assert words(settled(ERLANG, "log-design", kept, aside, queue)).startswith("Find the setting")


def test_a_call_log_is_replayed_with_its_own_patience_until_the_visitor_sets_one(client, queue):
    # Every fifth caller hangs up after 10 s and the others wait 5 s, so the mean patience is 30 s.
    calls = (f"{7 * n},{'10,,abandoned' if n % 5 == 0 else '5,60,answered'}" for n in range(500))
    text = "\n".join(["time,wait_s,talk_s,outcome", *calls])
    kept = {"log": client.post("/uploads", data=text, headers={"X-File-Name": "calls.csv"}).json["id"]}
    for query, patience in (
        ({}, "30.0"),
        ({"when_busy": "gives_up"}, "30.0"),
        ({"when_busy": "gives_up", "patience": 45}, "45.0"),
    ):
        assert f"gives up after {patience}" in words(settled(ERLANG, "answer", kept, query, queue))


@pytest.mark.parametrize("page", [HOME, LPS, ERLANG], ids=lambda page: page.model)
def test_file_column_and_class_names_appear_as_typed(page, client):
    name, column, classes = "queue_limit 1e-05 {jobs}", "size_1e-05", ["max_replicas", "2e+06 {servers}"]
    rows = "".join(f"{10 * row},{1 + row % 3},{classes[row % 2]}\n" for row in range(200))
    sent = client.post("/uploads", data=f"arrival,{column},class\n{rows}", headers={"X-File-Name": name})
    kept = {"log": sent.json["id"], "log_options": json.dumps({"size_column": column})}
    said = words(settled(page, "log", kept, {}))
    assert [each for each in (name, column, *classes) if each not in said] == []
    assert name in reported(client, page.model, kept, {"max_mean_sojourn": 50} if page is HOME else {})


def test_a_study_of_a_log_names_inputs_by_their_labels(client):
    query = {"spike": 2, "spike_at": 1_000_000}
    said = words(settled(LPS, "replay", uploaded(client, "requests.csv"), query))
    assert re.search("from 1,000,000 s, .* change “[^”_]+” or “[^”_]+”", said), said
