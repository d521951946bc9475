from urllib.parse import parse_qsl, urlsplit

from waitfront import shared_server
from waitfront.dashboard.frame import url


def test_a_link_restores_its_inputs():
    params = shared_server.Params(threshold=None, eager_load=0.1 + 0.2, sharing="ps")
    query = dict(parse_qsl(urlsplit(url.link("/", params.model_dump(mode="json"))).query))
    assert url.read(shared_server.Params, query) == (params, [])


def test_a_damaged_link_keeps_what_is_valid_and_names_the_rest():
    params, problems = url.read(
        shared_server.Params, {"threshold": "7", "eager_load": "much", "colour": "red"}
    )
    assert params == shared_server.Params(threshold=7)
    assert all(words in problems[0] for words in ("'much'", "'colour'", "Showing eager_load = 0.4"))
