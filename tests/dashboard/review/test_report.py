import re

import pytest
from markupsafe import Markup

import waitfront
from waitfront.dashboard.frame.examples import query_of
from waitfront.dashboard.site import PAGES

_TARGETS = {"max_setup_drop": 0.02, "max_handover_drop": 0.01}
CHANNELS = waitfront.solve("cell", "design", setup_rate=7, handover_rate=3, **_TARGETS)["servers"]


def written(client, model, query, **more):
    """The simulation in its appendix is short, unless the query says otherwise."""
    asked = {"model": model, "query": {"jobs": "20000"} | query, "origin": "http://localhost:8050"}
    reply = client.post("/_review/report", json=asked | more).get_json()
    assert reply["html"].count("<img data-figure") == len(reply["figures"]) > 0
    assert "internal fault" not in reply["html"]
    return reply


def report(client, model, **query):
    return written(client, model, query)["html"]


def section(html, name):
    html = html.replace('<section class="chosen"><h2>The alternatives', '<section id="alternatives">')
    found = re.search(rf'<section id="{name}">(.*?)</section>', html, re.DOTALL)[1]
    return Markup(re.sub("</t[hd]>", " ", found)).striptags()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "query", "advice"),
    [
        (
            "shared_server",
            {"max_mean_sojourn": "0.5"},
            "fewer than 4 tolerant jobs are present, counting the one in service; with exactly 4, admit 61%",
        ),
        (
            "shared_server",
            {"max_mean_sojourn": "0.4", "max_blocking": "0.02"},
            "Make the server 21.3% faster",
        ),
        ("shared_server", {"max_mean_sojourn": "0.1"}, "Nothing can be recommended"),
        ("shared_server", {"tolerant_arrival_rate": "9"}, "pile up without end"),
        ("shared_server", {}, "The policy under review"),
        (
            "lps",
            {
                "load": "2",
                "limit": "7",
                "service_scv": "19",
                "usl_contention": "0.1",
                "usl_coherency": "0.02",
            },
            "Set the limit to 10.",
        ),
        ("lps", {}, "Keep the limit at 10."),
        ("lps", {"load": "2"}, "Nothing can be recommended"),
        ("erlang", {"calls": "360", "servers": "40"}, "Have 54 servers on duty."),
        ("erlang", {"calls": "0"}, "no server is needed"),
        (
            "cell",
            {"setup_rate": "7", "handover_rate": "3", "servers": "12"},
            f"Give the cell {CHANNELS} channels.",
        ),
    ],
)
def test_the_report_leads_with_advice_or_the_reason_that_there_is_none(client, model, query, advice):
    assert advice in section(report(client, model, **query), "recommendation")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "example"),
    [pytest.param(page, each, id=f"{page.model}-{each.name}") for page in PAGES for each in page.examples],
)
def test_the_first_page_has_every_part_one_chart_and_no_modellers_words(client, page, example):
    first = report(client, page.model, **query_of(example)).partition("<main>")[2].partition("</article>")[0]
    parts = ["question", "recommendation", "stress"]
    assert re.findall(r'<section id="(\w+)"', first) == parts
    assert first.count("<img") == 1
    jargon = r"(?i)standard error|markov|\b[a-z]+_[a-z]+|\beager\b|\btolerant\b|sliders|\{|\bpress\b|\bclick"
    assert re.findall(jargon, Markup(first).striptags()) == []


def test_the_first_page_gives_the_price_and_says_what_other_traffic_would_need(client):
    html = report(client, "erlang", servers="50", server_name="agents", price_per_server="20", currency="€")
    doubled = waitfront.solve("erlang", "design", arrival_rate=0.4, min_service_level=0.8)["servers"]
    assert "<h1>How many agents do we need?</h1>" in html
    assert "costs €1,080 an hour, or €788,400 a month" in section(html, "recommendation")
    assert f"Twice the traffic fails overloaded {doubled} agents" in section(html, "stress")
    assert re.search(r'href="[^"]*tab=review[^"]*">The live review', html)


def test_only_what_was_chosen_goes_in(client):
    def titles(panels):
        html = written(client, "erlang", {"pin1": "Today"}, panels=panels)["html"]
        return re.findall(r'class="chosen">\s*<h2>(.*?)</h2>', html)

    always = ["More about the recommendation", "The alternatives"]
    assert titles([]) == titles(["check", "no such panel"]) == always
    assert titles(["scenarios"]) == [*always, "How do my scenarios compare?"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "query", "recommended", "current"),
    [
        (PAGES[0], {"max_mean_sojourn": "0.5"}, "fewer than 4 tolerant jobs", "fewer than 3 tolerant jobs"),
        (PAGES[1], query_of(PAGES[1].examples[0]), "a limit of 10", "a limit of 16"),
        (PAGES[2], {}, "54 servers", "55 servers"),
        (PAGES[3], query_of(PAGES[3].examples[0]), "115 channels", "105 channels"),
    ],
    ids=[page.model for page in PAGES],
)
def test_every_section_names_the_setting_that_it_is_about(client, page, query, recommended, current):
    panels = [panel for panel in page.panels if panel.report and panel.tab != "time"]  # the slowest
    reply = written(client, page.model, query | {"pin1": "Today"}, panels=[panel.name for panel in panels])
    settings = re.findall("In this section, the setting is (.*?)</p>", reply["html"])
    assert len(settings) == len(panels)
    for about in settings:
        assert (recommended if "recommended" in about else current) in about


def test_the_alternatives_are_the_known_ones(client):
    rows = section(report(client, "shared_server"), "alternatives")
    for row in (
        "review 25.1% 0.39",
        "Admit everyone 3.7% 1.13",
        "same delay 56.3% 0.39",
        "20% faster 2.0% 0.42",
    ):
        assert row in rows


@pytest.mark.parametrize("stored", [{}, {"using": "formula"}])
def test_the_report_recommends_a_policy_that_meets_its_target_and_checks_it_with_no_worker(client, stored):
    html = report(
        client, "shared_server", max_mean_sojourn="0.5", eager_service_rate="5", jobs="none", **stored
    )
    assert "The simulation agrees" in section(html, "verdict")
    advice = section(html, "recommendation")
    assert "32.5% of eager jobs are lost" in advice and "takes 0.50" in advice
    assert "Verified by an exact calculation" in Markup(html).striptags()
    assert "Recommended 32.5% 0.50 2.00 yes" in section(html, "alternatives")


def test_the_users_text_stays_text_and_nothing_is_loaded(client):
    html = report(client, "shared_server", eager_name="<b>chat", pin1='"><b>', threshold="<b>")
    assert "&lt;b&gt;chat jobs are lost" in html
    assert not re.findall("<b>|<script|src=", html)


@pytest.mark.parametrize("body", [b"{", b'{"model": "none"}', b'{"model": "lps", "origin": "javascript:x"}'])
def test_a_request_that_cannot_be_read_is_answered_in_words(client, body):
    assert "try again" in client.post("/_review/report", data=body).get_json()["error"]["message"]
