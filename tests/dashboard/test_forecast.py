"""The forecast's panel, with the backlog counted."""

import re
from urllib.parse import unquote

from support.panels import assert_sound, words
from support.processes import wait_for
from support.uploads import settled, uploaded
from waitfront.dashboard.pages.erlang.page import PAGE

DAY = b"""start,calls,aht,<b>agents
08:00,6,600,7
08:15,14,600,13
08:30,30,600,25
08:45,44,600,35
09:00,48,600,38
09:15,40,600,32
09:30,26,600,22
09:45,14,600,13
10:00,8,600,9
"""


def shown(client, inputs=None, **options):
    view = settled(PAGE, "forecast", uploaded(client, DAY, "forecast", **options), **inputs or {})
    assert_sound(view)
    return words(view), [[trace["name"] for trace in chart.figure["data"]] for chart in view.charts]


def test_the_page_carries_over_and_shows_what_staffing_each_interval_alone_would_give(client):
    said, lines = shown(client)
    assert "need 45.2 scheduled hours" in said and "alone takes 48.5, and would really answer 87.0%" in said
    assert "4 of 9 intervals are under target; the lowest service level is 60.8%, at 09:45" in said
    assert "2.6 hours of overtime" in said and "Judge this roster" in said
    assert all("Each interval alone" in names for names in lines)
    assert "need 48.5 scheduled hours" in shown(client, carry_over="false")[0]


def test_past_the_limits_of_the_backlog_the_page_says_once_why_its_service_levels_are_steady_state(client):
    said, _ = shown(client, {"answer_within": 20_000})
    assert "need 40 scheduled hours" in said and "service levels are steady-state" in said
    assert said.count("The plan could not count the backlog.") == 1


def test_a_roster_is_judged_beside_the_servers_needed(client):
    said, lines = shown(client, servers_column="<b>agents")
    assert "answers 87.0% of 230 jobs in time, with 4 of 9 intervals under target" in said
    assert "worst period is 09:15 to 10:15" in said and "Moving one server" in said
    assert "Judge this roster" not in said and lines[0] == ["Needed", "On duty"]


def test_redials_are_counted_with_the_backlog_and_the_page_says_how(client):
    said, _ = shown(client, {"when_busy": "gives_up", "redial_probability": 0.5})
    assert "With the backlog counted, every interval meets" in said and "simulat" in said


def test_a_report_takes_the_plans_charts_and_its_csv(client):
    kept = uploaded(client, DAY, "forecast", servers_column="<b>agents")
    settled(PAGE, "forecast", kept)
    asked = {"model": "erlang", "uploads": kept}
    report = wait_for(lambda: client.post("/_review/report", json=asked).json.get("html"))
    assert "What they achieve in each interval" in report and "<b>agents" not in report
    rows = unquote(re.search(r'download="plan.csv" href="data:text/csv;charset=utf-8,([^"]*)', report)[1])
    assert rows.splitlines()[1].startswith("08:00:00,900,6,600,7,7,99.1,")
