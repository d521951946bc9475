from dataclasses import replace

import waitfront
from waitfront import catalog
from waitfront.cache import Cache
from waitfront.results import make_result
from waitfront.words import Vocabulary, say, speaking


def test_the_entry_used_longest_ago_makes_room():
    cache = Cache(350_000)
    for key in "abc":
        cache.put(key, bytes(100_000))
    cache.get("a")
    cache.put("d", bytes(100_000))
    assert [key for key in "abcd" if cache.get(key)] == ["a", "c", "d"]
    assert 300_000 <= cache.size <= cache.capacity


def test_an_entry_larger_than_the_cache_pushes_nothing_out():
    cache = Cache(10_000)
    cache.put("small", b"kept")
    cache.put("large", bytes(20_000))
    assert (cache.get("small"), cache.get("large")) == (b"kept", None)


def test_the_catalog_stays_within_its_bytes(monkeypatch):
    monkeypatch.setattr(catalog, "CACHE", Cache(20_000))
    for threshold in range(30):
        waitfront.solve("shared_server", "formula", threshold=threshold)
    assert 10_000 < catalog.CACHE.size <= 20_000


def test_one_readers_words_never_reach_another(monkeypatch):
    def worded(params):
        return make_result("shared_server", "formula", "limit", params, {}, warnings=[say("{Tolerant} jobs")])

    methods = catalog.MODELS["shared_server"].methods
    monkeypatch.setitem(methods, "formula", replace(methods["formula"], answer=worded))
    monkeypatch.setattr(catalog, "CACHE", Cache(20_000))
    with speaking(Vocabulary(tolerant="backup")):
        assert waitfront.solve("shared_server", "formula").warnings == ["Backup jobs"]
    assert waitfront.solve("shared_server", "formula").warnings == ["Tolerant jobs"]
