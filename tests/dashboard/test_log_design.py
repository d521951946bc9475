"""Design on a visitor's log: the panel, the command behind it, and the report that rests on it."""

import json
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
    setting = Setting(linked.inputs, queue, kept, "run", options=linked.options)
    return wait_for(lambda: not (view := view_of(page, panel, setting)).poll and view)


def reported(client, model, kept, query):
    asked = {"model": model, "query": {key: str(value) for key, value in query.items()}, "uploads": kept}
    reply = wait_for(lambda: "html" in (got := client.post("/_review/report", json=asked).json) and got)
    assert reply["html"].count("<img data-figure") == len(reply["figures"]) > 0
    return Markup(reply["html"].replace("</pre>", "¶"))


def test_the_panel_the_report_and_its_command_give_the_librarys_answer(client, queue, monkeypatch, capsys):
    found = waitfront.read_log(SAMPLES / "requests.csv").design("lps", **QUESTION, max_response_p99=12)
    advice = f"choose {found['replicas']} replicas and a limit of {found['best_limit']}"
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
        assert all(part in text for part in (advice, "Headroom", "by compressing", "bursts are correlated"))
    assert "simulation agrees" not in report and "What if we are wrong" not in report
    headline = text_of(settled(LPS, "answer", kept | view.kept, query, queue).lead)
    assert headline.index(advice) < headline.index("By the model and the sliders, not your log")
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
            "would have succeeded",
        ),
    ],
)
def test_each_page_words_its_own_answer(client, page, panel, query, said):
    view = settled(page, panel, uploaded(client, "jobs.csv"), query)
    assert_sound(view)
    assert said in words(view)
    assert len(view.charts) >= 3


def test_a_report_with_no_target_replays_the_setting_as_it_stands(client):
    report = reported(client, "shared_server", uploaded(client, "jobs.csv"), {}).striptags()
    assert "No target is set" in report
    assert "The model, as a second opinion" in report


def test_a_report_says_when_the_log_could_not_decide(client):
    report = reported(client, "shared_server", uploaded(client, "requests.csv"), {}).striptags()
    assert "This report rests on the model, not on your log" in report


@pytest.mark.parametrize("page", [HOME, LPS, ERLANG], ids=lambda page: page.model)
def test_with_a_log_in_hand_the_models_advice_is_called_a_second_opinion(page, queue):
    advice = next(panel for panel in page.panels if panel.tab == "decide")
    for kept, is_said in (({}, False), ({"log": "an upload"}, True)):
        assert (
            "the log decides" in words(view_of(page, advice, Setting(page.inputs(), queue, kept)))
        ) is is_said
