"""Legal and illegal values, thrown at every method over HTTP and at every panel through its URL.

The outcome must be a sound answer or a named refusal. WAITFRONT_THROWS raises the number of throws.
"""

import json
import math
import os
import random
from collections import Counter
from contextlib import suppress

import pytest

from support.panels import assert_sound_text
from waitfront import WaitfrontError, catalog
from waitfront.core.budget import QUICK_SECONDS, if_quick
from waitfront.core.fields import specs, to_text
from waitfront.dashboard.frame.options import Options
from waitfront.dashboard.site import PAGES
from waitfront.jobs.queue import JobQueue

THROWS = int(os.environ.get("WAITFRONT_THROWS", "30"))
ILLEGAL = [-1, -1e308, 1e308, 10**400, math.nan, math.inf, True, None, "", "<b>", [], [1], [{}], {"a": 1}]
MAIN = ("formula", "exact", "simulate", "design", "design_without_headroom", "optimum", "capacity")
QUESTIONS = [(model, method) for model, known in catalog.MODELS.items() for method in known.methods]

pytestmark = pytest.mark.slow


def legal(rng, spec):
    if spec.nullable and rng.random() < 0.15:
        return None
    if spec.kind == "choice":
        return rng.choice(list(spec.choices))
    if spec.kind == "boolean":
        return rng.random() < 0.5
    if spec.low is None or spec.high is None:
        return spec.default
    usual = rng.uniform(spec.slider.low, spec.slider.high) if spec.slider else rng.random()
    anywhere = math.exp(rng.uniform(math.log(max(spec.low, 1e-12)), math.log(spec.high)))
    value = rng.choice([spec.low, spec.high, 1, 1e-300, anywhere, anywhere, usual, usual, usual])
    value = min(max(value, spec.low), spec.high)
    return round(value) if spec.kind == "integer" else value


def throws(params, count):
    rng, known = random.Random(0), specs(params)
    for _ in range(count):
        names = rng.sample(list(known), rng.randint(1, min(len(known), 8)))
        yield {
            name: rng.choice(ILLEGAL) if rng.random() < 0.06 else legal(rng, known[name]) for name in names
        }


def assert_sound(record):
    json.dumps(record, allow_nan=False)
    for name, metric in record["metrics"].items():
        if metric is not None:
            most = 1 if name.endswith("probability") or name == "service_level" else math.inf
            assert 0 <= metric["value"] <= most, (name, record["inputs"])
    if None in record["metrics"].values():
        assert record["warnings"], record["inputs"]


def is_heavy(model, method, inputs, seconds):
    """Heavy throws would take minutes in all. With WAITFRONT_THROWS set, they are answered too."""
    with suppress(WaitfrontError):
        is_quick = if_quick(seconds, lambda: catalog.solve(model, method, **inputs))
        return not is_quick and "WAITFRONT_THROWS" not in os.environ
    return False


@pytest.mark.parametrize(("model", "method"), QUESTIONS)
def test_http_answers_soundly_or_refuses_by_name(client, model, method):
    answered = 0
    for place, inputs in enumerate(throws(catalog.find(model, method).params, 2 * THROWS)):
        if answered and method not in MAIN and place >= THROWS // 2:
            break
        if method != "simulate" and is_heavy(model, method, inputs, QUICK_SECONDS if answered else 3):
            continue
        if method == "simulate":
            response = client.post("/api/v1/jobs", json={"model": model, "method": method, "inputs": inputs})
        else:
            response = client.post(f"/api/v1/{model}/{method}", json=inputs)
        if response.status_code == 202:
            client.delete(f"/api/v1/jobs/{response.json['id']}")
            assert_sound(catalog.solve(model, method, **inputs | {"jobs": 1000}).to_dict())
        elif response.status_code == 200:
            assert_sound(response.json)
        else:
            assert response.status_code == 422, inputs
            assert response.json["error"]["fields"], inputs
        answered += response.status_code < 300
    assert answered


def ask_panel(client, page, panel, query):
    """What the browser sends to have a panel drawn."""
    response = client.post("/_draw/now", json={"panel": f"{page.model}/{panel.name}", "query": query})
    assert response.status_code == 200, query
    return response.json


def links(page, count):
    """The page's inputs, the options of every page, and a pinned scenario."""
    settings = list(throws(page.inputs, count))
    for inputs, pinned, options in zip(settings, reversed(settings), throws(Options, count), strict=True):
        values = inputs | options | {f"pin1.{name}": value for name, value in pinned.items()}
        # Spelt as NaN and Infinity, a name that a page repeats is told apart from a computed nan or inf.
        yield {name: json.dumps(v) if isinstance(v, float) else to_text(v) for name, v in values.items()}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)
def test_any_link_draws_every_panel_soundly_or_is_refused(client, caplog, monkeypatch, page):
    monkeypatch.setattr(JobQueue, "has_worker", lambda _: True)  # so that slow questions only queue
    finished = Counter()
    usual = list(links(page, THROWS // 3))
    # A panel that has too seldom finished is given further links.
    for place, query in enumerate([*usual, *list(links(page, 2 * THROWS))[len(usual) :]]):
        for panel in page.panels:
            if place >= len(usual) and finished[panel.name] >= THROWS // 9:
                continue
            parts = ask_panel(client, page, panel, query)
            assert not caplog.records, query
            said = json.dumps([parts["lead"], parts["notes"]], ensure_ascii=False)
            assert len(said) > 30 or parts["charts"], (panel.name, query)
            assert_sound_text(said)
            finished[panel.name] += not parts["poll"]
    # A panel that is still working has shown only a notice, which proves nothing about its answer.
    assert {name: count for name, count in finished.items() if count < THROWS // 9} == {}
