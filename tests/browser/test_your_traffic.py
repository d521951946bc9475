import pytest
from playwright.sync_api import expect

from support.browser import open_tab, plot, type_in, unfold
from support.files import SAMPLES


def test_a_log_is_corrected_sets_the_sliders_and_is_replayed(visit):
    page = visit("/lps?v=1")
    unfold(page, "log")
    log = (
        b"when;<i>a</i>;b\n03/04/2026 09:00:00;9;400\n03/04/2026 09:00:01;9;100\n03/04/2026 09:00:20;9;100\n"
    )
    page.set_input_files("#log input[type=file]", {"name": "mine.csv", "mimeType": "text/csv", "buffer": log})
    expect(page.locator("#log .first-rows")).to_contain_text("<i>a</i>")
    page.select_option("#log [name=size_column]", "b")
    expect(page.locator("#log .notice")).to_contain_text("may have the day or the month first")
    page.select_option("#log [name=date_order]", "day")
    expect(page.locator("#log .sentence")).to_contain_text("200 s")
    type_in(page, "size_scale", "0.01")
    expect(page.locator("#log .sentence")).to_contain_text("2.00 s")
    page.click("text=Set the sliders from this log")
    expect(page.locator('input[type="text"][name="arrival_rate"]').first).to_have_value("0.1")

    page.reload()  # the tab keeps the upload, though the URL does not name it
    assert "mine" not in page.url
    unfold(page, "replay")
    page.click("#replay >> text=Replay the log")
    expect(page.locator("#replay .sentence")).to_contain_text("2.67 s")
    assert plot(page, "replayed-backlog", "Math.max(...plot.data[0].y)") == 2

    stranger = visit(page.url[page.url.index("/lps") :])
    unfold(stranger, "log")
    expect(stranger.locator("#log .drop-zone")).to_contain_text("Try the sample")


def test_the_sample_forecast_is_planned_and_downloaded(visit):
    page = visit("/erlang?v=1", width=390)
    unfold(page, "forecast")
    page.click("#forecast >> text=Try the sample")
    expect(page.locator("#forecast .sentence")).to_contain_text("9,907 calls need 842.5 scheduled hours")
    with page.expect_download() as download:
        page.click("#forecast >> text=Download the plan as CSV")
    assert len(download.value.path().read_text().splitlines()) == 97
    assert page.evaluate("document.documentElement.scrollWidth") == 390


@pytest.mark.parametrize("path", ["/lps", "/erlang"])
def test_a_forecast_brought_as_a_log_is_planned(visit, path):
    page = visit(f"{path}?tab=data")
    unfold(page, "log")
    page.set_input_files("#log input[type=file]", SAMPLES / "forecast.csv")
    page.click("#log .choice >> text=Plan it as a forecast")
    expect(page.locator("#forecast")).to_contain_text("scheduled hours")
    expect(page.locator("#forecast .drop-zone")).to_be_visible()


def test_a_doubt_is_settled_by_a_button_and_a_pasted_table_keeps_its_rows(visit):
    page = visit("/lps?tab=data&limit=4")
    unfold(page, "log")
    log = b"ts,db_duration_ms,app_duration_ms\n0,100,700\n2,300,900\n"
    page.set_input_files("#log input[type=file]", {"name": "mine.csv", "mimeType": "text/csv", "buffer": log})
    page.click("#log .choice >> text=app_duration_ms")
    expect(page.locator("#log")).to_contain_text("sizes from “app_duration_ms”, in ms; 2 of 2 rows.")

    unfold(page, "speed")
    expect(page.locator("#speed input[type=file]")).to_be_attached()
    page.locator("#speed [name=measured]").evaluate(
        """(input, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        "p95\tusers\trps\n9\t1\t500\n9\t4\t1,767\n12\t16\t4,348\n30\t32\t4,950\n70\t64\t4,240\n",
    )
    expect(page.locator("#speed")).to_contain_text("throughput from “rps”; 5 of 5 rows.")


def test_a_log_clears_the_example_but_not_what_the_visitor_typed(visit):
    page = visit("/lps")
    type_in(page, "limit", "12")
    unfold(page, "log")
    page.locator("#log button", has_text="Try the sample").click()
    headline = page.locator("#answer .sentence")
    expect(headline).to_contain_text("For the log’s traffic, choose", timeout=60_000)
    assert "source=log" in page.url and "limit=12" in page.url and "example=" not in page.url
    expect(page.locator('input[type="text"][name="usl_coherency"]').first).to_have_value("0")
    expect(page.locator('input[type="text"][name="arrival_rate"]').first).to_be_hidden()

    open_tab(page, "explore")
    expect(page.locator("#answer")).to_contain_text("It assumes that the server’s total speed is the same")
    page.click("#answer >> text=Set the timeout")
    expect(page.locator('[name="timeout"]:focus')).to_be_visible()

    stranger = visit(page.url[page.url.index("/lps") :])
    expect(stranger.locator("#answer .sentence")).to_contain_text("This page needs a log")
    page.select_option(".examples select", "database")
    expect(headline).to_contain_text("Set the limit to 10. A query then takes")


def test_a_fitted_curve_does_not_keep_the_examples_variability(visit):
    page = visit("/lps")
    unfold(page, "speed")
    page.click("text=Fill in made-up measurements")
    page.click("#speed >> text=Use it with 200 queries per second")
    expect(page.locator('input[type="text"][name="service_scv"]').first).to_have_value("1")
    expect(page.locator('input[type="text"][name="arrival_rate"]').first).to_have_value("200")
    expect(page.locator("#answer")).to_contain_text("A load test does not show how much job sizes vary")


def test_a_design_on_a_log_is_cancelled_on_every_tab_and_resumed(visit):
    page = visit("/lps?v=1&tab=data&max_response_p99=12&max_replicas=16&growth=3")
    page.locator("#log button", has_text="Try a bursty sample").click()
    page.locator("#log-design").get_by_role("button", name="Cancel").click()
    expect(page.locator("#answer")).to_contain_text("This was cancelled")
    page.locator("#log-design").get_by_role("button", name="Work it out").click()
    expect(page.locator("#answer .sentence")).to_contain_text("choose")
