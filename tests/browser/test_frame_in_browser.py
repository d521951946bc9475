from playwright.sync_api import expect

from support.browser import in_module, plot, settle, slider, type_in


def test_fixed_text_follows_the_users_words_and_never_as_markup(visit):
    page = visit("/?eager_name=<b>chat")
    expect(slider(page, "eager_load")).to_have_attribute("aria-label", "<b>chat load")
    expect(page.locator(".sidebar")).to_contain_text("<b>chat load")
    expect(page.locator(".sidebar b")).to_have_count(0)
    page.get_by_text("More settings").click()
    type_in(page, "eager_name", "voice")
    expect(page.locator(".sidebar")).to_contain_text("Voice load")


def test_a_hidden_panel_is_drawn_only_once_it_shows(visit):
    page = visit()
    before = page.locator("#answer .lead").text_content()
    page.evaluate("document.querySelector('.first-screen').hidden = true")
    type_in(page, "eager_load", "0.3")
    settle(page)
    assert page.locator("#answer .lead").text_content() == before
    page.evaluate("document.querySelector('.first-screen').hidden = false")
    expect(page.locator("#answer .lead")).not_to_have_text(before)


def test_of_a_law_and_its_scv_the_one_just_set_wins(visit):
    page = visit("/lps?v=1")
    page.get_by_text("More settings").click()
    page.locator('select[name="service_law"]').first.select_option("erlang2")
    assert in_module(page, "frame/setting", "module.query.service_scv") == "0.5"
    type_in(page, "service_scv", "3")
    expect(page.locator('select[name="service_law"]').first).to_have_value("none")
    settle(page)
    expect(page.locator("#problems")).to_be_empty()


def test_the_template_styles_a_chart_that_cannot_be_zoomed(visit):
    style = plot(
        visit(), "region", "(({ xaxis }) => [xaxis.title.font.size, xaxis.fixedrange])(plot._fullLayout)"
    )
    assert style == [14, True]


def test_the_charts_come_although_the_first_download_of_plotly_fails(browser, address):
    with browser.new_context(reduced_motion="reduce") as context:
        context.route("**/plotly.min.js", lambda route: route.abort(), times=1)
        (page := context.new_page()).goto(f"{address}/erlang")
        expect(page.locator("#answer .legend")).to_contain_text("Your setting")
