"""Back returns to each thing that the user did, however quickly the next one followed."""

from urllib.parse import parse_qs, urlsplit

import pytest

from support.browser import in_module

NEXT_STEPS = {
    "a button": "module.set({ eager_load: '0.5' }, { step: true })",
    "a tab": "module.openTab('decide')",
    "a lesson": "module.setBookmark({}, { setting: { eager_load: '0.5' } })",
}


@pytest.mark.parametrize("next_step", NEXT_STEPS.values(), ids=NEXT_STEPS)
def test_an_edit_that_is_not_yet_in_the_address_keeps_its_place_in_the_history(visit, next_step):
    page = visit()
    # All in one task, so that the second value is still waiting for its turn to be written.
    drag = "module.set({ threshold: '5' }), module.set({ threshold: '6' })"
    written = "new Promise((done) => setTimeout(() => done(location.href), module.GESTURE_MS))"
    after = in_module(page, "frame/setting", f"({drag}, {next_step}, {written})")
    page.go_back()
    assert page.url != after
    assert parse_qs(urlsplit(page.url).query)["threshold"] == ["6"]
