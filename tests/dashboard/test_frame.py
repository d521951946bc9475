import json
import re
from pathlib import Path

import pytest
from dash import html

from waitfront import assets
from waitfront.dashboard.frame import layout
from waitfront.dashboard.frame.controls import controls
from waitfront.dashboard.frame.markup import plain
from waitfront.dashboard.frame.wording import refillable
from waitfront.dashboard.site import PAGES

ASSETS = Path(assets.__file__).parent


def texts(content):
    if isinstance(content, list):
        return [text for part in content for text in texts(part)]
    return texts(content["props"].get("children")) if isinstance(content, dict) else [str(content)]


def test_text_laid_out_once_shows_the_papers_words_and_keeps_its_template():
    original = html.Em("{An_eager} job")
    [same, slotted] = plain(refillable(["a set {1}", original]))
    assert same == "a set {1}"
    assert slotted["props"]["children"]["props"] == {"children": "An eager job", "data-say": "{An_eager} job"}
    assert original.children == "{An_eager} job"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)
def test_no_page_shows_a_slot(page):
    shown = texts(plain(layout.site(PAGES, page.path)))
    assert page.name in shown
    assert [text for text in shown if re.search(r"\{\w+\}", text)] == []


def test_a_law_and_its_scv_know_each_other():
    laid_out = controls(PAGES[1].inputs, ["service_law", "service_scv", "limit"]).children
    law, scv, limit = (json.loads(getattr(each, "data-control"))["pair"] for each in laid_out)
    assert law == scv
    assert (law["law"], law["scv"], law["ranges"]["two_stage"]) == ("service_law", "service_scv", [0.5, 1])
    assert limit is None


def test_the_page_names_only_the_entry_point_and_no_module_can_go_stale(client):
    assert re.findall(r'/assets/([^"]+\.m?js)', client.get("/").text) == ["frame/first_paint.js", "main.mjs"]
    modules = [path.relative_to(ASSETS).as_posix() for path in ASSETS.rglob("*.mjs")]
    assert "frame/panels.mjs" in modules
    for name in modules:
        with client.get(f"/assets/{name}") as reply:
            assert reply.mimetype == "text/javascript"
            assert reply.cache_control.no_cache
            assert reply.headers["ETag"]
