import json
import os
import shlex
import subprocess
import sys
import time

import numpy as np
import pytest

from support.files import SAMPLES, workbook
from support.panels import draw, words
from support.processes import wait_for
from support.uploads import send, settled, uploaded
from waitfront.cli.main import main
from waitfront.core.words import Vocabulary, using_vocabulary
from waitfront.dashboard.features.traffic.opened import uploads
from waitfront.dashboard.frame import url
from waitfront.dashboard.frame.options import Options
from waitfront.dashboard.pages.erlang.page import PAGE as ERLANG
from waitfront.dashboard.pages.lps.page import PAGE as LPS
from waitfront.dashboard.pages.shared_server.page import PAGE as HOME
from waitfront.jobs import filework
from waitfront.jobs.uploads import LIFETIME_SECONDS
from waitfront.readers import source

JOBS = (SAMPLES / "jobs.csv").read_bytes()


def reported(client, asked):
    return wait_for(lambda: client.post("/_review/report", json=asked).json.get("html"))


def offered(view):
    button = next(part for part in view.lead if "Set the sliders" in str(part)).children
    return json.loads(getattr(button, "data-set"))


def test_each_page_offers_the_log_in_its_own_units(client):
    kept = uploaded(client, "t,size,class\n0,4,a\n0,0.5,b\n2,0.5,b\n10,4,a\n")
    assert offered(draw(HOME, "log", kept=kept)) == {
        "eager_load": "0.25",
        "eager_service_rate": "2",
        "tolerant_arrival_rate": "0.1",
        "tolerant_service_rate": "0.25",
        "time_unit": "s",
        "source": "sliders",
    }
    assert offered(draw(LPS, "log", kept=kept))["arrival_rate"] == "0.3"
    with using_vocabulary(ERLANG.vocabulary(Options())):  # the page fixes its unit
        view = draw(ERLANG, "log", kept=kept)
    assert offered(view) == {
        "calls": "540",
        "interval": "half_hour",
        "mean_service": "2.25",
        "source": "sliders",
    }


def test_a_log_is_offered_in_the_unit_that_the_page_has(client):
    kept = uploaded(client, "t,size\n0,6\n30,6\n60,6\n")
    with using_vocabulary(Vocabulary(time_unit="min")):
        assert offered(draw(HOME, "log", kept=kept)) == {
            "eager_load": "0",
            "tolerant_arrival_rate": "2",
            "tolerant_service_rate": "10",
            "source": "sliders",
        }
        sliders = offered(draw(LPS, "log", kept=kept))
    assert (sliders["arrival_rate"], sliders["mean_service"]) == ("2", "0.1") and "time_unit" not in sliders


def test_a_doubt_is_a_choice_and_the_reading_stands_with_the_answer(client):
    kept = uploaded(client, "ts,db_duration_ms,app_duration_ms\n0,100,7\n2,300,9\n")
    choices = [
        json.loads(getattr(each, "data-choose")) for each in draw(LPS, "log", kept=kept).lead[-1].children[1:]
    ]
    assert choices == [["log", "size_column", "db_duration_ms"], ["log", "size_column", "app_duration_ms"]]
    options = {"size_column": "2", "size_scale": "0.01", "plus_column": "3", "plus_scale": "1"}
    kept["log_options"] = json.dumps(options)
    assert "10.0 s" in words(draw(LPS, "log", kept=kept))
    asked = {"model": "lps", "uploads": kept, "panels": ["log"]}
    assert "plus “app_duration_ms”, at 1 s each; 2 of 2 rows." in reported(client, asked)
    assert (
        "--size-column=2 --size-column=3 --size-scale=0.01 --size-scale=1"
        in client.post("/_review/code", json=asked).json["command"]
    )


def test_a_unit_is_chosen_by_what_it_would_mean(client):
    kept = uploaded(client, "ts,duration\n0,30\n0.1,70\n0.5,50\n")
    buttons = {each.children: each for each in draw(LPS, "log", kept=kept).lead[-1].children[1:]}
    assert "Seconds: 200 servers busy" in buttons
    _, option, value = json.loads(getattr(buttons["Milliseconds: 0.20 servers busy"], "data-choose"))
    kept["log_options"] = json.dumps({option: value})
    assert offered(draw(LPS, "log", kept=kept))["mean_service"] == "0.05"


def test_evenly_spaced_arrivals_are_not_said_to_fit(client):
    sizes = np.random.default_rng(0).exponential(0.5, 400)
    rows = (f"{1_780_000_000 + second},{size:.4f}" for second, size in enumerate(sizes))
    shown = words(draw(LPS, "log", kept=uploaded(client, "\n".join(["ts,service_s", *rows]))))
    assert "far more even than random" in shown and "should fit" not in shown


def test_a_load_tests_file_becomes_a_line_and_a_bad_fit_gives_way_to_the_points(client):
    rows = [["Mean latency", "Users", "Requests/s"], [1, 1, 1.25], [1, 2, 2.4], [1, 4, 4], [2, 8, 5]]
    line = client.post("/uploads/points", data=workbook(Run=rows)).json["line"]
    assert line == "users requests_s: 1 1.25, 2 2.4, 4 4, 8 5"
    shown = words(draw(LPS, "speed", measured=line))
    assert "throughput from “requests_s”; 4 of 4 rows" in shown and "Use this curve" in shown
    assert "joined by lines" in words(draw(LPS, "speed", measured="1 10, 2 90, 3 20, 4 95, 5 15, 6 99"))
    assert (
        "which column" in client.post("/uploads/points", data="1,2,3\n4,5,6\n7,8,9").json["error"]["message"]
    )


@pytest.mark.slow
@pytest.mark.parametrize(("page", "moved"), [(HOME, {"threshold": 5}), (ERLANG, {"servers": 2})])
def test_a_replay_follows_its_slider_and_shows_no_stale_chart(client, page, moved):
    kept = uploaded(client, JOBS)
    first = {name: value - 1 for name, value in moved.items()}
    before, after = (
        settled(page, "replay", kept, "run", **first),
        settled(page, "replay", kept, **moved),
    )
    assert "a replay gives" in words(before) and "a replay gives" in words(after)
    assert words(before) != words(after)
    other_window = kept | {"log_options": '{"busiest": "60"}'}
    assert not draw(page, "replay", kept=other_window, **moved).charts


def test_a_refused_file_keeps_its_first_rows_and_can_be_corrected(client):
    kept = uploaded(client, "when,a,b\n0,1,7\n2,1,9\n")
    shown = words(draw(LPS, "log", kept=kept))
    assert "Set “Size column” to one of" in shown and "not useda" in shown
    corrected = kept | {"log_options": '{"size_column": "b", "size_scale": "lots"}'}
    shown = words(draw(LPS, "log", kept=corrected))
    assert "8.00 s" in shown and "'lots'" in shown


@pytest.mark.slow
def test_a_workbook_is_planned_and_downloaded_with_none_of_its_text(client):
    rows = [["start", "calls", "aht", "@note"], ["08:00", 100, 180, "+1+cmd"], ["08:30", 0, 180, "@x"]]
    kept = uploaded(client, workbook(Plan=rows), "forecast", carry_over="false")
    assert "need 10 scheduled hours, with a peak of 20" in words(
        settled(ERLANG, "forecast", kept, shrinkage_percent=30)
    )
    wanted = {"kept": kept, "targets": {"shrinkage": 0.3, "carry_over": False}}
    text = wait_for(lambda: client.post("/uploads/plan", json=wanted).text)  # empty while it is queued
    assert text.splitlines()[1].startswith("08:00:00,1800,100,180,14,20,")
    assert "@" not in text and "cmd" not in text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "panel", "query", "metric"),
    [
        (HOME, "replay", {"threshold": "5", "sharing": "ps"}, "blocking_probability"),
        (ERLANG, "replay", {"servers": "1", "when_busy": "gives_up", "patience": "3"}, "service_level"),
        (ERLANG, "forecast", {"shrinkage_percent": "30"}, "scheduled_hours"),
    ],
)
def test_the_command_under_an_upload_gives_its_numbers(client, page, panel, query, metric, tmp_path, capsys):
    kind, options = (
        ("forecast", {"mean_service": "100"}) if panel == "forecast" else ("log", {"since": "9:02"})
    )
    content = JOBS if kind == "log" else (SAMPLES / "forecast.csv").read_bytes()
    kept = uploaded(client, content, kind, **options)
    asked = {"model": page.model, "query": query, "uploads": kept, "panels": [panel]}
    _, verb, name, *flags = shlex.split(client.post("/_review/code", json=asked).json["command"])
    (tmp_path / name).write_bytes(content)
    assert main([verb, str(tmp_path / name), *flags, "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    inputs = url.read(page.inputs, query)[0].model_dump(include=set(query))
    shown = words(settled(page, panel, kept, "run", **inputs))
    if kind == "log":
        assert f"{record['replay'][0]['metrics'][metric]['value']:.1%}" in shown
    else:
        assert f"need {record['totals'][metric]:,g} scheduled" in shown


def test_a_report_takes_a_logs_charts_and_none_of_its_rows(client):
    asked = {"model": "lps", "uploads": uploaded(client, JOBS), "panels": ["log"]}
    text = reported(client, asked)
    assert "2,140 jobs arrived" in text and "The rate over time" in text
    assert "09:00:00.081" not in text and "Busiest stretch" not in text


def test_work_that_overruns_is_ended_and_says_so(client, monkeypatch):
    monkeypatch.setattr(filework, "_LONGEST_SECONDS", 0)
    assert "did not finish" in words(settled(LPS, "replay", uploaded(client, JOBS), "run"))


def test_a_class_name_is_not_markup_in_a_chart(client):
    view = draw(HOME, "log", kept=uploaded(client, "t,size,class\n0,1,<b>a</b>\n1,1,c\n2,1,c\n"))
    assert "&lt;b&gt;a&lt;/b&gt;" in [trace["name"] for trace in view.charts[0].figure["data"]]


def test_only_the_id_opens_an_upload_until_it_expires_or_is_removed(client):
    mine, yours = uploaded(client, JOBS), uploaded(client, JOBS)
    assert mine != yours and "2,140 jobs" in words(draw(LPS, "log", kept=mine))
    assert "jobs arrived" not in words(draw(LPS, "log"))
    for guess in ("0" * 32, f"../uploads/{mine['log']}", mine["log"][:31]):
        assert "is gone" in words(draw(LPS, "log", kept={"log": guess}))
    os.utime(uploads().root / mine["log"] / "file", (0, time.time() - LIFETIME_SECONDS - 1))
    assert "is gone" in words(draw(LPS, "log", kept=mine))
    uploads().remove_expired()
    assert {path.parent.name for path in uploads().root.glob("*/*")} == {yours["log"]}
    client.delete("/uploads", data=yours["log"])
    assert not list(uploads().root.glob("*/*"))


def test_uploads_have_their_own_size_limit(client, monkeypatch):
    assert send(client, b"1,1\n" * 500_000).status_code == 201
    monkeypatch.setattr(source, "MOST_BYTES", 10**6)
    refused = send(client, b"1,1\n" * 500_000)
    assert (refused.status_code, refused.json["error"]["code"]) == (413, "too_large")
    assert len(list(uploads().root.iterdir())) == 1


@pytest.mark.slow
def test_reading_in_the_web_process_loads_no_numba():
    script = (
        "import sys, waitfront.dashboard.server, waitfront.jobs.perform; sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
