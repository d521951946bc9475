"""Lessons as a presenter gives them and as a phone follows them."""

import pytest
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
    expect(card).to_contain_text("Who should go next?")


def test_the_link_holds_the_step_and_a_phone_sees_card_chart_and_slider(visit):
    page = visit("/l/01/2", width=390, height=760)
    card = page.locator("#lesson")
    card.get_by_role("button", name="Show answer").click()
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
    card.get_by_role("button", name="Undo changes").click()
    expect(slider(page, "arrival_rate")).to_have_value("0.9")
    card.get_by_role("button", name="Leave").click()
    expect(page.get_by_role("tablist")).to_be_visible()
    assert "lesson=" not in page.url

    page.goto(page.url.partition("/lps")[0] + "/#lesson=<b>gone</b>")
    expect(page.locator(".sidebar .notice")).to_contain_text("“<b>gone</b>” cannot be opened")


def test_a_phone_shows_every_choice_readable_plots_and_the_answer_for_a_moved_slider(visit, address):
    page = visit("/l/40/1", width=390, height=700)
    expect(page.locator(".choices button").last).to_be_in_viewport(ratio=0.99)
    page.locator(".choices button").last.click(trial=True)
    until(page, "region", "plot._fullLayout.yaxis._length > 140")

    page.goto(f"{address}/l/02/3")
    until(page, "over-time", "Math.min(plot._fullLayout.yaxis._length, plot._fullLayout.yaxis2._length) > 80")

    page.goto(f"{address}/l/01/3")
    answer = page.locator("#answer .lead > :first-child")
    for rate, words in (("0.8", "5.00"), ("1.2", "overloaded")):  # 1 / (1 - 0.8) minutes
        type_in(page, "arrival_rate", rate)
        expect(answer).to_contain_text(words)
        expect(answer).to_be_in_viewport(ratio=0.99)


def test_a_failed_request_skips_no_lesson_and_can_be_tried_again(visit):
    page = visit("/l/01/4")
    card = page.locator("#lesson")
    expect(card).to_contain_text("step 4 of 4")
    page.route("**/lecture.json*", lambda route: route.fulfill(body="cut sho"), times=1)
    card.get_by_role("button", name="Next lesson").click()
    expect(card.get_by_role("alert")).to_contain_text("could not be loaded")
    card.get_by_role("button", name="Try again").click()
    expect(card).to_contain_text("Lesson 2 of")

    page.route("**/lecture.json*", lambda route: route.fulfill(body="cut sho"), times=1)
    page.reload()
    page.get_by_role("button", name="Try again").click()
    expect(card).to_contain_text("Lesson 2 of")


@pytest.mark.parametrize(("path", "chart"), [("/l/10/4", "region"), ("/l/50/4", "limits")])
def test_a_sweep_keeps_the_setting_and_the_top_of_the_curve_in_view(visit, path, chart):
    page = visit(path)
    plot(
        page,
        chart,
        """{
            window.seen = [];
            window.first = [plot._fullLayout.xaxis.range[1], plot._fullLayout.yaxis.range[1]];
            plot.on("plotly_afterplot", () => {
                const dot = plot._fullData.find(({ name }) => /^(Your|Today)/.test(name));
                const top = plot._fullData.find(({ name }) => name === "Exact") ?? dot;
                const { xaxis, yaxis } = plot._fullLayout;
                seen.push([[dot.x[0], ...xaxis.range], [top.y[0], ...yaxis.range]]);
            });
        }""",
    )
    page.locator("#lesson").get_by_role("button", name="Sweep").click()
    # Until one is well beyond where the axes ended at first.
    page.wait_for_function("seen.some((axes) => axes.some(([value], axis) => value > 1.1 * first[axis]))")
    assert all(low <= value <= high for axes in page.evaluate("seen") for value, low, high in axes)


def test_the_shared_address_opens_what_the_room_sees(visit):
    page = visit("/l/60/2")
    type_in(page, "limit", "12")
    page.locator("#lesson").get_by_role("button", name="Share").click()
    page.goto("http://" + page.inner_text("dialog .address"))
    expect(page.locator("#lesson")).to_contain_text("step 2 of")
    expect(slider(page, "limit")).to_have_value("12")

    page.get_by_role("button", name="Leave").click()
    type_in(page, "limit", "9")
    for name in ("Classroom", "Share with the room"):
        page.get_by_role("button", name=name).click()
    page.goto("http://" + page.inner_text("dialog .address"))
    expect(slider(page, "limit")).to_have_value("9")


def test_the_handout_prints_only_once_its_charts_are_drawn(visit, address):
    page = visit()
    page.get_by_role("link", name="New? Start here").wait_for()
    held = []
    page.route("**/handout.mjs", lambda route: held.append(route))
    with page.expect_request("**/handout.mjs"):
        page.goto(f"{address}/lessons/handout?lesson=03", wait_until="commit")
    page.emulate_media(media="print")
    expect(page.locator("#print")).to_be_disabled()
    page.locator(".answers").wait_for(state="attached")
    expect(page.locator(".question")).to_be_hidden()
    held[0].continue_()
    expect(page.locator("#print")).to_be_enabled()
    expect(page.locator(".drawing img:visible")).to_have_count(3)
