import re

from playwright.sync_api import expect

from support.browser import in_module, plot, settle, slider, type_in
from waitfront.dashboard.frame.examples import query_of
from waitfront.dashboard.site import PAGES

BUSY = "document.querySelectorAll('[aria-busy=true]').length"


def query(page):
    return in_module(page, "frame/setting", "module.query")


def test_a_tab_is_part_of_the_link_and_draws_only_once_it_is_open(visit):
    page = visit("/?pin1=Mine&pin2=Yours&speed=0.9")
    expect(page.locator("#tab-review .count")).to_have_text("2")
    expect(page.locator("#target .lead")).to_be_empty()
    page.locator("#tab-explore").press("ArrowRight")
    expect(page.get_by_role("tab", name="Decide")).to_be_focused()
    expect(page.locator("#target .lead")).not_to_be_empty()
    expect(page.locator("#answer .lead > :first-child")).to_be_visible()
    expect(page.locator("#answer .charts")).to_be_hidden()
    page.wait_for_url("**tab=decide*")
    page.reload()
    expect(page.locator("#target")).to_be_visible()
    page.go_back()
    expect(page.locator('[data-chart="region"] .main-svg').first).to_be_visible()

    page.get_by_role("button", name=re.compile("^Clear .*speed", re.IGNORECASE)).click()
    expect(page.locator(".chips li")).to_have_count(0)
    assert "speed" not in query(page)
    page.evaluate("location.hash = 'report'")
    expect(page.locator("#report")).to_be_in_viewport()


def test_a_bare_address_opens_the_first_example_and_reset_returns_to_the_chosen_one(visit):
    first, second, *_ = PAGES[0].examples
    page = visit("/")
    assert query(page) == query_of(first)
    page.locator('select[name="example"]').select_option(second.name)
    page.get_by_text("What it sets").click()
    expect(page.locator(".example-sets dt")).to_have_count(len(second.values))
    type_in(page, "threshold", "17")
    page.wait_for_url("**threshold=17*")
    page.reload()
    page.get_by_role("button", name="Reset to the example").click()
    assert query(page) == query_of(second)


def test_a_button_acts_on_what_was_typed_just_before_it(visit):
    page = visit("/?max_mean_sojourn=0.8&tab=decide")
    page.locator('#target input[type="text"][name="max_mean_sojourn"]').fill("0.5")
    page.get_by_role("button", name="Use this policy").first.click()
    page.wait_for_url("**threshold=4*")


def test_boxes_take_what_people_type_and_keys_step_from_it(visit):
    page = visit("/?eager_load=60")
    slider(page, "eager_load").press("ArrowLeft")
    assert 55 < float(query(page)["eager_load"]) < 60
    page.get_by_text("Simulation settings").click()
    for name, typed, meant in [
        ("eager_load", "30%", "0.3"),
        ("jobs", "200,000,000", "200000000"),
        ("precision", "7", "0.07"),
        ("precision", "0.5 %", "0.005"),
        ("eager_load", "0,5", "0.3"),
    ]:
        type_in(page, name, typed)
        assert query(page)[name] == meant
    page.get_by_role("button", name="About: Random seed").press("Enter")
    expect(page.locator(".help:visible")).to_contain_text("The same seed gives the same answer")


def test_a_double_click_is_one_run_whose_verdict_outlives_a_reload(visit):
    page = visit("/?jobs=1000")
    page.get_by_role("button", name="Run the check").dblclick(delay=120)
    expect(page.locator(".verdict")).to_contain_text("too short to tell")
    page.reload()
    page.get_by_role("button", name=re.compile("^Allow .* arrivals")).click()
    page.wait_for_url(re.compile(r"jobs=\d{5,}"))
    settle(page)
    expect(page.locator(".verdict")).to_contain_text("It stopped")
    expect(page.locator(".verdict")).not_to_contain_text("after 1,000 arrivals")


def test_labels_come_back_on_a_chart_that_is_updated_in_place(visit):
    page = visit()
    for threshold in ("4", "7"):
        type_in(page, "threshold", threshold)
        expect(page.locator('[data-chart="region"] .textpoint', has_text=f"L={threshold}")).to_have_count(1)
    wanted = plot(page, "region", "plot.data.flatMap((each) => each.text ?? []).filter((t) => /^L=/.test(t))")
    expect(page.locator('[data-chart="region"] .textpoint', has_text="L=")).to_have_text(wanted)


def test_a_panel_that_was_waiting_its_turn_is_not_left_busy(visit):
    page = visit("/erlang?tab=review&servers=55", width=390, height=500)
    put = "module.set({{ servers: '{}' }})".format
    for then in (put(55), "module.openTab('explore')"):
        in_module(page, "frame/setting", f"{{ {put(56)}; window.waited = {BUSY}; {then}; }}")
        assert page.evaluate("window.waited") > 1
        settle(page)


def test_each_panel_is_asked_for_once_on_arrival(visit):
    counting = """{
        const send = window.fetch;
        window.asked = [];
        window.fetch = (url, sent) => {
            window.asked.push(sent?.body && JSON.parse(sent.body).panel);
            return send(url, sent);
        };
    }"""
    page = visit("/cell", script=counting)
    page.wait_for_selector(".answer .main-svg")
    settle(page)
    assert sorted(filter(None, page.evaluate("window.asked"))) == ["cell/answer", "cell/check", "cell/queue"]
