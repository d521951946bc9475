import re

import pytest
from markupsafe import Markup

import waitfront

_TARGETS = {"max_setup_drop": 0.02, "max_handover_drop": 0.01}
CHANNELS = waitfront.solve("cell", "design", setup_rate=7, handover_rate=3, **_TARGETS)["servers"]


def report(client, model, **query):
    asked = {"model": model, "query": query, "origin": "http://localhost:8050"}
    reply = client.post("/_review/report", json=asked).get_json()
    assert reply["html"].count("<img data-figure") == len(reply["figures"]) > 0
    assert "internal fault" not in reply["html"]
    return reply["html"]


def section(html, name):
    found = re.search(rf'<section id="{name}">(.*?)</section>', html, re.DOTALL)[1]
    return Markup(re.sub("</t[hd]>", " ", found)).striptags()


@pytest.mark.parametrize(
    ("model", "query", "advice"),
    [
        (
            "shared_server",
            {"max_mean_sojourn": "0.5"},
            "fewer than 4 tolerant jobs are present, counting the one in service; at 4, admit 74%",
        ),
        (
            "shared_server",
            {"max_mean_sojourn": "0.4", "max_blocking": "0.02"},
            "Make the server 20.7% faster",
        ),
        ("shared_server", {"max_mean_sojourn": "0.1"}, "Nothing can be recommended"),
        ("shared_server", {"tolerant_arrival_rate": "9"}, "pile up without end"),
        ("shared_server", {}, "No target is set"),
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


def test_the_alternatives_are_the_known_ones(client):
    rows = section(report(client, "shared_server"), "alternatives")
    for row in (
        "review 24.0% 0.38",
        "Admit everyone 3.7% 1.09",
        "same stay 57.0% 0.38",
        "20% faster 2.0% 0.41",
    ):
        assert row in rows


def test_the_report_admits_that_no_simulation_ran_and_that_the_limit_flatters(client):
    html = report(client, "shared_server", max_mean_sojourn="0.5")
    assert "no job worker was running" in section(html, "verdict")
    assert "which misses the target" in section(html, "recommendation")
    exactly = report(client, "shared_server", max_mean_sojourn="0.5", using="exact")
    assert "misses the target" not in section(exactly, "recommendation")


def test_the_users_text_stays_text_and_nothing_is_loaded(client):
    html = report(client, "shared_server", eager_name="<b>chat", pin1='"><b>', threshold="<b>")
    assert "&lt;b&gt;chat jobs are lost" in html
    assert not re.findall("<b>|<script|src=", html)


@pytest.mark.parametrize("body", [b"{", b'{"model": "none"}', b'{"model": "lps", "origin": "javascript:x"}'])
def test_a_request_that_cannot_be_read_is_answered_in_words(client, body):
    assert "try again" in client.post("/_review/report", data=body).get_json()["error"]["message"]
