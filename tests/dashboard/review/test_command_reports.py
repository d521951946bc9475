"""`--report`, which writes the report with no browser."""

import json
import re
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from support.files import SAMPLES
from waitfront.cli.main import main
from waitfront.figures import charts
from waitfront.figures.svg import as_svg


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Gives the command's JSON record or refusal, and the report's HTML if it wrote one."""
    monkeypatch.setenv("WAITFRONT_DATA_DIR", str(tmp_path / "data"))

    def command(*words, status=0):
        path = tmp_path / "review.html"
        assert main([*map(str, words), "--json", "--report", str(path)]) == status
        printed = capsys.readouterr()
        assert not (tmp_path / "data").exists()
        record = json.loads(printed.err.splitlines()[-1] if status else printed.out)
        return record, path.read_text(encoding="utf-8") if path.exists() else None

    return command


def words_in_charts(html):
    sources = re.findall(r'<img src="data:image/svg\+xml,([^"]*)"', html)
    assert len(sources) == html.count("<img") > 0
    assert "<script" not in html
    return {text for source in sources for text in ElementTree.fromstring(unquote(source)).itertext()}


def test_a_design_is_reported_with_its_own_numbers_and_a_chart(run):
    flags = ["--min-service-level", 0.9, "--mean-patience", 90]
    record, html = run("solve", "erlang", "design", *flags, "--server", "https://queues.example")
    servers = record["metrics"]["servers"]["value"]
    assert f"Have {servers} servers on duty" in html
    assert {f"Recommended: {servers} servers", "Target", "Calls answered in time"} <= words_in_charts(html)
    assert 'href="https://queues.example/erlang?' in html
    assert {"90\N{NO-BREAK SPACE}s", "90%"} <= {*re.findall("<td>([^<]*)", html.partition('id="inputs"')[2])}


def test_a_design_that_cannot_be_met_is_refused_and_its_report_says_why(run):
    record, html = run("solve", "lps", "design", "--max-mean-response", 0.5, "--load", 0.3, status=2)
    assert record["error"]["code"] == "infeasible"
    assert "Nothing can be recommended" in html


def test_a_report_says_that_a_faster_server_is_needed(run):
    record, html = run("solve", "shared_server", "design", "--max-mean-sojourn", 0.3, "--max-blocking", 0.05)
    advice = re.search(r'id="recommendation">(.*?)</section>', html, re.S)[1]
    assert f"Make the server {record['metrics']['speed']['value'] - 1:.1%} faster" in advice


def test_a_setting_that_misses_on_a_log_is_not_called_recommended(run):
    _, html = run("fit", SAMPLES / "requests.csv", "--design", "lps", "--max-response-p99", 9, status=2)
    assert "The nearest setting (" in html
    assert "The recommended setting" not in html


def test_no_report_is_written_that_would_differ_from_the_command(run):
    flags = ["--max-mean-sojourn", 0.5, "--using", "formula"]
    record, html = run("solve", "shared_server", "design", *flags, status=2)
    assert "using" in record["error"]["fields"]
    assert html is None


def test_a_log_is_read_as_the_flags_say_and_none_of_its_rows_is_reported(run, tmp_path):
    header, *rows = (SAMPLES / "requests.csv").read_text().splitlines()[:401]
    lines = [f"{header},who,site", *(f"{row},private{at},{at % 4}" for at, row in enumerate(rows))]
    (log := tmp_path / "R&D $x$.csv").write_text("\n".join(lines))
    reading = ["--size-column", "service_seconds", "--where", "site!=0", "--where", "site!=1"]
    record, html = run(
        "fit", log, *reading, "--design", "erlang", "--min-service-level", 0.8, "--answer-within", 1
    )
    assert f"{record['design']['metrics']['servers']['value']} servers" in html
    assert "R&amp;D $x$.csv: 200 calls" in html
    assert "private" not in html
    assert "Replay of your log" in words_in_charts(html)


def test_a_plan_is_reported_with_its_shifts(run):
    record, html = run(
        "plan", SAMPLES / "forecast.csv", "--shift-hours", 8, "--shift-hours", 4, "--growth", 0.2
    )
    assert f"{record['totals']['scheduled_hours']:,g}</strong> scheduled hours" in html
    assert {"On shift", "Answered in time", "80%"} <= words_in_charts(html)


def test_a_report_of_a_log_needs_a_design(run):
    record, _ = run("fit", SAMPLES / "requests.csv", status=2)
    assert record["error"]["fields"] == ["report"]


def test_a_name_in_a_chart_stays_text():
    name = "_$a^2$ <b>&"
    figure = charts.figure(
        [charts.line(charts.escaped(name), [1, 2], [1, 9], charts.EXACT)],
        charts.axis("x"),
        charts.axis("y", log=True),
    )
    assert name in ElementTree.fromstring(as_svg(figure, 780, 300)).itertext()
