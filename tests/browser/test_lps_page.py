from playwright.sync_api import expect

from support.browser import plot, point_at, settle, type_in, unfold


def test_from_a_load_test_to_a_checked_limit(visit):
    page = visit("/lps?load=0.9&service_scv=19")
    answer = page.locator("#answer .lead")
    expect(answer).to_contain_text("Running more at once helps")

    unfold(page, "speed")
    pairs = (f"{n} {n / (1 + 0.1 * (n - 1) + 0.02 * n * (n - 1)):.8f}" for n in (1, 2, 4, 8, 16))
    type_in(page, "measured", ", ".join(pairs))
    page.get_by_role("button", name="Use this curve").click()
    expect(answer).to_contain_text("How many jobs arrive")
    type_in(page, "arrival_rate", "2")
    expect(answer).to_contain_text(
        "The server does most work with 7 at once, but with 10 each takes 13% less time"
    )

    page.evaluate("scrollTo(0, 0)")
    settle(page)
    page.mouse.move(*point_at(page, "limits", "Exact", 3))
    page.wait_for_selector(".hovertext")
    page.mouse.click(*point_at(page, "limits", "Exact", 3))
    expect(answer).to_contain_text("Today, with a limit of 6,")

    # A law and its variability follow each other, and the link survives a reload.
    page.get_by_text("More settings").click()
    page.locator('select[name="service_law"]').select_option("erlang2")
    page.wait_for_url("**service_law=erlang2*")
    page.reload()
    expect(answer).to_contain_text("Keep the limit at 6")
    type_in(page, "service_scv", "3")
    expect(page.locator('select[name="service_law"]')).to_have_value("none")
    expect(page.locator("#problems")).to_be_empty()

    page.get_by_role("button", name="Run the check").click()
    expect(page.locator("#check .verdict")).to_contain_text("agrees with the exact answer")
    page.evaluate("scrollTo(0, 0)")
    settle(page)
    assert "Simulated" in plot(page, "limits", "plot.data.map((trace) => trace.name)")


def test_a_rate_that_the_model_cannot_take_is_named_and_undone(visit):
    page = visit("/lps")
    type_in(page, "arrival_rate", "1e9")
    expect(page.locator("#problems")).to_contain_text("Your change was undone")
    expect(page.locator('input[type="text"][name="arrival_rate"]').first).to_have_value("200")
    expect(page.locator("#answer .sentence")).to_contain_text("A query then takes 0.025")
    expect(page.locator("#problems")).to_contain_text("must be at most 1,000,000")
    type_in(page, "arrival_rate", "210")
    expect(page.locator("#problems")).to_be_empty()
