from playwright.sync_api import expect

from support.browser import type_in, unfold


def test_a_link_in_model_keys_then_overload_then_erlang_a_with_other_laws(visit):
    page = visit("/erlang?arrival_rate=2&mean_service=1&servers=5")
    expect(page.locator('input[type="text"][name="calls"]').first).to_have_value("120")
    expect(page.locator("#answer")).to_contain_text("With your 5 servers")
    patience = page.locator('.sidebar input[type="text"][name="patience"]')
    expect(patience).to_be_hidden()

    type_in(page, "calls", "360")
    expect(page.locator("#answer .sentence")).to_contain_text("Overloaded")
    page.get_by_role("button", name="Let calls give up").click()
    expect(page.locator("#answer")).to_contain_text("16.7% give up")
    expect(patience).to_be_visible()
    expect(page.locator("#answer")).not_to_contain_text("lose at most")

    type_in(page, "patience", "1")
    unfold(page, "laws")
    page.get_by_role("button", name="Everyone equally patient").click()
    page.get_by_role("button", name="Simulate these distributions").click()
    expect(page.locator("#laws .sentence")).to_contain_text("more than chance")


def test_a_large_cell_is_solved_as_a_job(visit):
    page = visit("/cell?setup_rate=7000&handover_rate=3000&servers=10050")
    expect(page.locator("#answer")).to_contain_text("(6% too low)")
