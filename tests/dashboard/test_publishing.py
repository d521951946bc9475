"""What a published file holds, and what is refused. tests/browser/test_published.py opens such files."""

import gzip
import json
import re
from itertools import product

import pytest

from support.files import SAMPLES
from support.published import OWN_LESSON, packed_text, piece, publish
from support.uploads import uploaded
from waitfront.cli.main import main
from waitfront.core import Slider
from waitfront.dashboard.features.publish import grid
from waitfront.dashboard.features.publish.pool import Pool
from waitfront.dashboard.site import PAGES


@pytest.fixture(autouse=True)
def own_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("WAITFRONT_DATA_DIR", str(tmp_path))


def leads(text, panel):
    views = piece(text)["exhibits"][""]["views"]
    return {point: piece(text, numbers[panel])["lead"] for point, numbers in views.items()}


def test_a_value_that_does_not_change_is_stored_once_and_any_text_comes_back():
    cloud, pool = {"x": list(range(1000, 1100))}, Pool()
    views = [{"data": [cloud, {"y": [step]}], "text": f"\t0\t\n</script>{step}"} for step in range(5)]
    numbers = list(map(pool.add, views))
    text = gzip.decompress(pool.finish({"numbers": numbers})).decode()
    assert [piece(text, number) for number in piece(text)["numbers"]] == views
    assert text.count("1050") == 1


def test_a_slider_has_the_steps_of_the_live_one():
    assert grid.steps_of(Slider(0, 0.3, 0.1), is_whole=False) == ["0", "0.1", "0.2", "0.3"]
    steps = grid.sorted_unique(["none", *grid.steps_of(Slider(1, 1000, log=True), is_whole=True)])
    assert steps[:3] + steps[-3:] == ["1", "2", "3", "940", "1000", "none"]


@pytest.mark.parametrize("allowance", [1, 400, 10**6])
def test_a_grid_is_whole_if_it_can_be_and_otherwise_finest_near_the_opening(allowance):
    wanted, drawn = {"a": list(map(str, range(12))), "b": list(map(str, range(200)))}, [("3", "50")]
    stops = grid.fill(wanted, drawn[0], drawn.append, lambda: len(drawn) / allowance)
    assert sorted(drawn) == sorted(product(*stops.values()))
    if allowance == 1:
        assert stops == {"a": ["2", "3", "4"], "b": ["49", "50", "51"]}
    elif allowance == 400:
        assert 380 < len(drawn) <= 400
        assert stops["a"] == wanted["a"]
        assert {"0", *map(str, range(44, 57)), "199"} <= {*stops["b"]}
    else:
        assert stops == wanted


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)
def test_every_page_opens_on_its_example_with_its_decision_and_its_traffic(page, tmp_path, capsys):
    html = publish(tmp_path, page.path, "--seconds", "1e-9").read_text(encoding="utf-8")
    exhibit = piece(text := packed_text(html))["exhibits"][""]
    assert (
        list(exhibit["stops"])
        == {
            "/": ["threshold", "eager_load"],
            "/lps": ["limit", "arrival_rate"],
            "/erlang": ["servers", "calls"],
            "/cell": ["servers", "setup_rate"],
        }[page.path]
    )
    assert exhibit["query"]["example"] == page.examples[0].name
    assert len(set(leads(text, f"{page.model}/answer").values())) == 9
    assert capsys.readouterr().out.count("stops at 3 of its") == 2
    assert "stops at 3 of its" in exhibit["about"]
    assert '<p class="sentence">' in html  # for a reader who runs no scripts
    assert "<button" not in "".join(leads(text, f"{page.model}/answer").values())


def test_the_address_names_the_tab_the_panel_and_the_server(tmp_path):
    address = "https://queues.example:8443/lps?load=0.5&urgent_share=0.5&tab=decide#orders"
    contents = piece(
        text := packed_text(publish(tmp_path, address, "--slider", "limit=1").read_text("utf-8"))
    )
    assert contents["server"] == "https://queues.example:8443"
    assert contents["exhibits"][""]["query"]["arrival_rate"] == "0.5"
    view = piece(text, contents["exhibits"][""]["views"]["1"]["lps/orders"])
    assert "Newest first" in view["lead"] + view["notes"]  # on the live page it is a button


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["/nowhere"], "There is no page at '/nowhere'"),
        (["http://[", "--server", "http://localhost", "--slider", "x"], "no slider"),
        (["/l/77"], "The lessons are 01-"),
        (["/l/30", "--slider", "threshold"], "its own slider"),
        (["/?threshold=-1"], "Threshold"),
        (["/?treshold=1"], "treshold"),
        (["/", "--slider", "sharing"], "no slider 'sharing'. It has"),
        (["/", "--slider", "growth"], "no slider 'growth'"),
        (["/", "--slider", "threshold=1,-2"], "Threshold"),
        (["/", "--slider", "threshold=9:1:1"], "FROM:TO:STEP"),
        (
            ["/", *(f"--slider={name}" for name in ("threshold", "eager_load", "p_below", "speed"))],
            "at most 3",
        ),
        (["/", "--slider", "threshold=0:200", "--slider", "eager_load=0:2:0.01"], "at most 20,000"),
        (["/lps?replicas=900&load=800&max_response_p99=9&search_jobs=100000000"], "too slow"),
        (["/lps?source=log"], "press Publish there"),
        (["/", "--server", "javascript:alert(1)"], "A server is given with no path"),
        (["/", "--seconds", "0"], "--seconds must be above 0"),
        (["/", "--output", "/no/such/folder/page.html"], "Cannot write"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(words, message, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["publish", *words]) == 2
    assert message in capsys.readouterr().err
    assert list(tmp_path.glob("*.html")) == []


def test_a_lesson_of_ones_own_keeps_its_words_and_has_a_slider_where_a_step_moves_one(tmp_path):
    (tmp_path / "lessons").mkdir()
    (tmp_path / "lessons" / "35-mine.toml").write_text(OWN_LESSON)
    html = publish(tmp_path, "/l/35/2", "--seconds", "1e-9").read_text(encoding="utf-8")
    contents = piece(packed_text(html))
    assert "step=2" in contents["opening"]
    assert contents["lessons"][0]["title"] == "Mine </script><b>"
    assert "<b>" not in html
    first, second = contents["exhibits"].values()
    assert (first["stops"], second["stops"]) == ({}, {"servers": ["55", "56", "57"]})
    assert second["ghost"]["query"] == first["query"]


@pytest.mark.slow
def test_every_step_of_the_built_in_lessons_can_be_published(tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "fill", lambda wanted, *_: wanted)  # their opening settings are enough
    contents = piece(text := packed_text(publish(tmp_path, "/lessons").read_text(encoding="utf-8")))
    steps = [step for lesson in contents["lessons"] for step in lesson["steps"]]
    assert len(steps) == len(contents["exhibits"]) > 40
    for step, exhibit in zip(steps, contents["exhibits"].values(), strict=True):
        [numbers] = exhibit["views"].values()
        [view] = [piece(text, each) for key, each in numbers.items() if key.endswith(f"/{step['panel']}")]
        assert view["charts"] or re.search("data-runs|<table", view["lead"] + view["notes"]), step["say"]


def test_the_button_publishes_a_log_with_none_of_its_rows(client):
    header, *rows = (SAMPLES / "requests.csv").read_text().splitlines()[:301]
    log = "\n".join([f"{header},who", *(f"{row},private{number}" for number, row in enumerate(rows))])
    order = {
        "address": "/lps?source=log&tab=data&limit=4&replicas=8&time_unit=s",
        "sliders": {"growth": ["1.3"]},
        "uploads": uploaded(client, log.encode()),
    }
    *shares, outcome = map(json.loads, client.post("/_publish", json=order).text.splitlines())
    assert shares
    assert all(0 <= share <= 1 for share in shares)
    text = packed_text(outcome["html"])
    assert len(set(leads(text, "lps/answer").values())) == 2
    assert "made-up" in text
    assert not re.search(
        "private|" + "|".join(row.split(",")[0][-9:].replace(".", r"\.") for row in rows), text
    )


def test_the_button_is_told_of_a_refusal(client):
    assert client.post("/_publish", data="{").status_code == 400
    last = client.post("/_publish", json={"address": "/nowhere"}).text.splitlines()[-1]
    assert json.loads(last)["error"]["fields"] == ["address"]
