"""The home page from end to end, for every way of installing it."""

from playwright.sync_api import expect

import waitfront
from support.browser import plot, slider, type_in
from waitfront.core.words import number, percent


def move_each_slider_and_run_a_check(page):
    """From the bare address, which opens the first example."""
    sentence = page.locator("#answer .sentence")
    expect(sentence).to_have_text("25.1% of lookups are lost, and a batch job takes 0.39 s on average.")
    moved = {}
    for name, value in [
        ("eager_load", 0.41),
        ("tolerant_arrival_rate", 4.1),
        ("tolerant_service_rate", 8.1),
        ("eager_places", 6),
        ("threshold", 4),
    ]:
        before = sentence.inner_text()
        slider(page, name).press("ArrowRight")
        moved[name] = value
        exact = waitfront.solve("shared_server", "exact", **moved)
        expect(sentence).not_to_have_text(before)
        expect(sentence).to_contain_text(
            f"{percent(exact['blocking_probability'])} of lookups are lost, and a batch job takes "
            f"{number(exact['mean_sojourn'])} s"
        )
        page.wait_for_url(f"**{name}={value}*")

    page.get_by_role("button", name="Reset to the example").click()
    type_in(page, "eager_service_rate", "20")
    page.get_by_role("button", name="Run the check").click()
    expect(page.locator(".verdict")).to_contain_text("The simulation agrees with the exact answer")
    expect(page.locator("#check tbody tr").first).to_contain_text("23.99%27.99%")
    expect(page.locator('[data-chart="region"] .errorbar')).to_have_count(1)
    assert plot(page, "region", "plot.data.at(-1).name") == "Simulation"
