import pytest

from waitfront import catalog
from waitfront.dashboard.frame import examples, link
from waitfront.dashboard.site import PAGES


@pytest.mark.parametrize(
    ("page", "example"),
    [pytest.param(page, each, id=f"{page.model}-{each.name}") for page in PAGES for each in page.examples],
)
def test_the_automatic_length_gives_an_interval_that_can_be_trusted(page, example):
    inputs = page.to_model(link.read(page.inputs, examples.query_of(example)).inputs)
    method = catalog.find(page.model, "simulate")
    params = inputs.to(method.params)
    assert params.jobs is None
    assert not method.answer.replications(params).too_short
