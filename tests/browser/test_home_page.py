from playwright.sync_api import expect

from support.browser import plot, point_at, settle, slider, type_in
from support.home_journey import move_each_slider_and_run_a_check


def test_sliders_and_check_and_no_result_under_other_values(visit):
    page = visit("/")
    move_each_slider_and_run_a_check(page)
    slider(page, "threshold").press("ArrowRight")
    expect(page.locator(".job-state")).to_contain_text("for other values")
    expect(page.locator(".verdict")).to_have_count(0)
    expect(page.locator('[data-chart="region"] .errorbar')).to_have_count(0)


def test_a_long_check_shows_progress_and_can_be_cancelled(visit):
    page = visit("/?jobs=2000000000")
    page.get_by_role("button", name="Run the check").click()
    expect(page.locator(".job-state")).to_contain_text("Running")
    expect(page.locator("#check progress")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".job-state")).to_have_text("Cancelled.")


def test_the_first_screen_needs_no_scrolling(visit):
    page = visit("/")
    for part in (".main-controls", "#answer .sentence", '[data-chart="region"]'):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


def test_a_phone_does_not_scroll_sideways(visit):
    page = visit(width=390, height=844)
    assert plot(page, "erlang", "document.documentElement.scrollWidth") == 390


def test_hovering_names_a_policy_and_clicking_loads_it(visit):
    page = visit()
    painted = "plot.querySelector('canvas').getContext('2d').getImageData(0, 0, 900, 300).data.some(Boolean)"
    assert plot(page, "region", painted)
    # The point that is highest above the others, so that no neighbour is hit instead.
    index = plot(
        page,
        "region",
        "{ const { x, y } = plot._fullData[1], far = y.map((v, i) => v + x[i] / 5);"
        " return far.indexOf(Math.max(...far)); }",
    )
    lost = plot(page, "region", f"plot._fullData[1].y[{index}]")
    page.mouse.move(*point_at(page, "region", "Other rules", index), steps=3)
    expect(page.locator(".hovertext")).to_contain_text("below a threshold of")
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#answer .mark")).to_contain_text(f"It would give {lost:.1%} lost")


def test_axes_hold_still_during_a_drag_which_ends_on_its_last_value(visit):
    page = visit()
    before = plot(page, "region", "plot.layout.xaxis.range")
    track = slider(page, "eager_load").bounding_box()
    middle = track["y"] + track["height"] / 2
    page.mouse.move(track["x"] + track["width"] * 0.15, middle)
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 20, middle, steps=40)
    expect(page.locator("#answer .sentence")).to_contain_text("83.4% of eager jobs are lost")
    assert plot(page, "region", "plot.layout.xaxis.range") == before
    page.mouse.up()
    page.wait_for_function(f"document.querySelector('.js-plotly-plot').layout.xaxis.range[1] > {before[1]}")


def test_overload_names_the_slider_and_keeps_the_other_charts(visit):
    page = visit()
    slider(page, "tolerant_arrival_rate").press("End")
    expect(page.locator("#answer .notice")).to_contain_text("they alone need 250% of the server")
    settle(page)
    assert plot(page, "lps", "plot.data.length") == 5
    page.locator("#answer").get_by_role("button", name="Lower the tolerant arrival rate to 3.2").click()
    expect(page.locator("#answer .sentence")).to_contain_text("of eager jobs are lost")
    page.go_back()
    page.go_back()
    expect(page.locator("#answer .sentence")).to_contain_text("25.1%")


def test_a_bad_typed_value_is_named_and_loses_nothing(visit):
    page = visit("/?eager_load=5")
    before = page.locator("#answer .sentence").inner_text()
    type_in(page, "eager_load", "<b>lots</b>")
    expect(page.locator(".control-error:visible")).to_have_text(
        "Eager load must be a number from 0 to 1,000. Still using 5."
    )
    expect(page.locator("#answer .sentence")).to_have_text(before)


def test_a_damaged_link_is_explained_as_text(visit):
    page = visit("/?threshold=1&eager_load=<i>x</i>")
    expect(page.locator("#problems")).to_contain_text("got '<i>x</i>'")
    expect(page.locator("#answer .sentence")).to_contain_text("53.9%")
