from dataclasses import replace

import pytest

import waitfront
from waitfront import catalog
from waitfront.core.results import make_result
from waitfront.core.words import Vocabulary, say, using_vocabulary


@pytest.fixture(autouse=True)
def empty_cache():
    catalog.CACHE.clear()
    yield
    catalog.CACHE.clear()


@pytest.fixture
def computed(monkeypatch):
    """The thresholds that were worked out. Each answer takes that many MB."""
    thresholds = []

    def padded(params):
        thresholds.append(params.threshold)
        return make_result(
            "shared_server", "formula", "limit", params, {}, {"pad": "x" * (params.threshold << 20)}
        )

    methods = catalog.MODELS["shared_server"].methods
    monkeypatch.setitem(methods, "formula", replace(methods["formula"], answer=padded))
    return thresholds


def test_past_64_mb_the_answer_used_longest_ago_makes_room(computed):
    for threshold in (18, 19, 20, 18, 21, 18, 20, 21, 19):
        waitfront.solve("shared_server", "formula", threshold=threshold)
    assert computed == [18, 19, 20, 21, 19]


def test_an_answer_larger_than_the_cache_pushes_nothing_out(computed):
    for threshold in (1, 65, 1):
        waitfront.solve("shared_server", "formula", threshold=threshold)
    assert computed == [1, 65]


def test_one_readers_words_never_reach_another(monkeypatch):
    def worded(params):
        return make_result("shared_server", "formula", "limit", params, {}, warnings=[say("{Tolerant} jobs")])

    methods = catalog.MODELS["shared_server"].methods
    monkeypatch.setitem(methods, "formula", replace(methods["formula"], answer=worded))
    with using_vocabulary(Vocabulary(tolerant="backup")):
        assert waitfront.solve("shared_server", "formula").warnings == ["Backup jobs"]
    assert waitfront.solve("shared_server", "formula").warnings == ["Tolerant jobs"]
