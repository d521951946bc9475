"""Lessons as a presenter gives them and as a phone follows them."""

from playwright.sync_api import expect

from support.browser import plot, settle, slider, tab_to, type_in, until


def test_a_clicker_always_turns_and_never_behind_a_dialog(visit):
    page = visit("/lps#lesson=60-past-the-peak")
    card = page.locator("#lesson")
    tab_to(page, "Present")
    page.keyboard.press("Enter")
    page.keyboard.press("3")
    page.locator("[data-chart]:visible .graph").click(position={"x": 5, "y": 5})
    page.keyboard.press("PageDown")
    expect(card.locator(".verdict")).to_contain_text("Right")
    until(page, "limits", "plot.layout.annotations.some(({ text }) => text.includes('2.49'))")
    assert plot(page, "limits", "plot._fullLayout.font.size") > 16
    expect(page.locator("#answer .sentence")).to_be_hidden()
    expect(page.locator("[data-chart]:visible .graph")).to_be_in_viewport(ratio=0.99)

    type_in(page, "limit", "12")
    expect(page.locator("#answer .sentence")).to_be_visible()
    page.keyboard.press("PageDown")
    expect(card).to_contain_text("step 3 of")

    card.get_by_role("button", name="Share").click()
    expect(page.locator("dialog")).to_contain_text("/l/60/3")
    expect(page.locator("dialog")).to_contain_text("--host 0.0.0.0")
    for key in ("ArrowRight", "PageDown"):
        page.keyboard.press(key)
    expect(page.locator("dialog")).to_have_count(0)
    expect(card).to_contain_text("step 3 of")
    for _ in range(2):
        page.keyboard.press("PageDown")
    expect(card).to_contain_text("How many spare servers?")


def test_the_link_holds_the_step_and_a_phone_sees_card_chart_and_slider(visit):
    page = visit("/l/01/2", width=390, height=760)
    card = page.locator("#lesson")
    card.get_by_role("button", name="Reveal").click()
    page.wait_for_url("**lesson=01-why-queues-form&step=3*")
    page.go_back()
    expect(card).to_contain_text("step 2 of")
    page.go_forward()
    page.reload()
    expect(card).to_contain_text("step 3 of")
    settle(page)
    chart = page.locator("[data-chart]:visible .graph")
    for part in (chart, card.locator("h2"), slider(page, "arrival_rate")):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert chart.bounding_box()["y"] + chart.bounding_box()["height"] <= card.bounding_box()["y"]

    card.get_by_role("button", name="Check").click()
    expect(page.get_by_role("button", name="Run the check")).to_be_in_viewport()
    card.get_by_role("button", name="Check").click()
    slider(page, "arrival_rate").press("ArrowLeft")
    card.get_by_role("button", name="Put them back").click()
    expect(slider(page, "arrival_rate")).to_have_value("0.9")
    card.get_by_role("button", name="Leave").click()
    expect(page.get_by_role("tablist")).to_be_visible()
    assert "lesson=" not in page.url

    page.goto(page.url.partition("/lps")[0] + "/#lesson=<b>gone</b>")
    expect(page.locator(".sidebar .notice")).to_contain_text("“<b>gone</b>” cannot be opened")


def test_the_handout_draws_its_charts(visit, address):
    page = visit()
    page.get_by_role("link", name="New? Start here").wait_for()
    page.goto(f"{address}/lessons/handout")
    expect(page.locator(".question .drawing img").first).to_be_visible()
