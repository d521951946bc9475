import json
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest

import waitfront
from waitfront.core.errors import Invalid
from waitfront.core.fields import specs
from waitfront.dashboard.features.review import scenario_file
from waitfront.dashboard.frame import link
from waitfront.dashboard.site import PAGES, REVIEWS

HOME = PAGES[0]
# Released formats. Never regenerate these two files: every later release must read them.
LINK = Path(__file__).with_name("version_1.link").read_text(encoding="utf-8").strip()
FILE = Path(__file__).with_name("version_1.json").read_text(encoding="utf-8")


def opened(text):
    return scenario_file.read(text, {page.model: page for page in PAGES}, HOME)


def from_link(address):
    return link.read(HOME.inputs, dict(parse_qsl(urlsplit(address).query)))


@pytest.mark.parametrize("linked", [from_link(LINK), opened(FILE)[1]], ids=["link", "file"])
def test_version_1_still_means_what_it_meant(linked):
    assert linked.problems == []
    options = linked.options
    assert (options.eager_name, options.tolerant_name, options.time_unit) == ("live chat", "batch", "s")
    assert (options.wrong_by, linked.inputs.max_mean_sojourn) == (10, 0.5)
    assert [pin.name for pin in linked.pins] == ["Today", "Peak & café"]
    answers = [waitfront.shared_server.formula(each.inputs) for each in (linked, *linked.pins)]
    assert [(each["blocking_probability"], each["mean_sojourn"]) for each in answers] == [
        pytest.approx(pair, rel=1e-5)
        for pair in ((0.2108382, 0.486088), (0.03669725, 1.09), (0.2990466, 0.5070846))
    ]


def test_a_stored_choice_of_the_approximation_opens_with_verified_numbers():
    linked = from_link("/?threshold=4&using=formula&max_mean_sojourn=0.5&v=1")
    assert linked.problems == []
    assert REVIEWS[HOME.model].solve(linked.inputs).kind == "exact"
    assert REVIEWS[HOME.model].recommend(linked.inputs).record.verified_by == "exact"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)
def test_a_file_restores_its_page_and_all_that_was_saved(page):
    name = next(name for name in page.controls if specs(page.inputs)[name].kind == "number")
    saved = link.read(page.inputs, {name: "0.30000000000000004", "pin1": "</script>", f"pin1.{name}": "0.7"})
    found_page, found = opened(scenario_file.written(page, saved))
    assert (found_page, found) == (page, saved)
    assert link.read(page.inputs, link.query_of(found)) == saved


def test_a_list_of_levels_survives_a_file_and_a_link():
    saved = link.read(HOME.inputs, {"pin1.levels": '[1,{"p":0.5,"sharing":"ps"},0]'})
    assert len(saved.pins[0].inputs.levels) == 3
    assert link.read(HOME.inputs, link.query_of(opened(scenario_file.written(HOME, saved))[1])) == saved


def test_namesakes_are_told_apart_and_stay_so():
    names = ["Today", "today", "Today (4)", "Today", "n" * 40, "n" * 40]
    linked = link.read(HOME.inputs, query := {f"pin{slot}": name for slot, name in enumerate(names, 1)})
    apart = ["Today", "today (2)", "Today (4)", "Today (4) (4)", "n" * 40, "n" * 36 + " (6)"]
    assert [pin.name for pin in linked.pins] == apart
    assert link.read(HOME.inputs, query | link.renamed(linked, query)) == linked
    assert link.renamed(linked, link.query_of(linked)) == {}


def test_a_damaged_link_keeps_what_is_valid_and_names_the_rest():
    linked = from_link(
        f"?pin1=A&pin1.threshold=7&pin1.eager_load=x&pin2={'n' * 99}&pin7=G&time_unit=eon&room=2"
    )
    assert [(pin.name, pin.inputs.threshold) for pin in linked.pins] == [("A", 7), ("n" * 40, 3)]
    assert linked.inputs.room == 2
    said = " ".join(linked.problems)
    assert all(words in said for words in ("scenario “A”: Eager load", "cut to 40", "[7]", "'eon'"))


def test_a_damaged_file_keeps_what_is_valid_and_names_the_rest():
    record = json.loads(FILE) | {"version": 2, "options": [], "colour": "red"}
    record["scenarios"][0]["inputs"]["eager_places"] = True
    record["scenarios"] += [None, *[{"inputs": {}}] * 4]
    linked = opened(json.dumps(record))[1]
    assert [pin.slot for pin in linked.pins] == [1, 2, 4, 5, 6]
    assert linked.pins[0].inputs.threshold is None
    said = " ".join(linked.problems)
    expected = (
        "version is 2",
        "options must",
        "colour",
        "first 6 of its 7",
        "Scenario 3 is left",
        "Eager places must",
    )
    assert [words for words in expected if words not in said] == []


@pytest.mark.parametrize(
    "text", [FILE, json.dumps(json.loads(FILE), ensure_ascii=False)], ids=["lines", "line"]
)
def test_a_file_cut_anywhere_is_refused_by_name(text):
    for end in range(text.index("version"), len(text.rstrip()), 3):
        with pytest.raises(Invalid, match="damaged or cut short"):
            opened(text[:end])


def test_a_typing_slip_is_refused_with_its_line():
    with pytest.raises(Invalid, match=f"line {FILE[: FILE.index('Peak')].count(chr(10)) + 1} "):
        opened(FILE.replace('"Peak & café"', "Peak"))


@pytest.mark.parametrize(
    "text", ["", "time,size\n1,2", "[1, 2]", '{"a": 1}', "[" * 100_000, "\x00\ufffdPNG"], ids=len
)
def test_another_kind_of_file_is_refused(text):
    with pytest.raises(Invalid, match="not a scenario file"):
        opened(text)
