import csv
import re
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import waitfront
from support.browser import in_module, open_tab, plot, type_in, unfold
from support.processes import serving


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def downloaded(page, control, folder):
    with page.expect_download() as started:
        control.press("Enter")
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def pin(page, name):
    page.get_by_label("Name for this setting").fill(name)
    page.keyboard.press("Enter")
    page.wait_for_url(f"**={name.split()[0]}*")


def test_from_the_defaults_to_a_report_that_reopens_on_a_fresh_server(visit, browser, tmp_path):
    page = visit()
    open_tab(page, "review")
    button(page, "Use your own names and time unit").press("Enter")
    type_in(page, "eager_name", "live chat")
    type_in(page, "tolerant_name", "<batch>")
    page.select_option('select[name="time_unit"]', "s")
    expect(page.locator("#answer .sentence")).to_contain_text(
        "live chat jobs are lost, and 1.52 <batch> jobs are present on average; each takes 0.38 s"
    )
    expect(page.get_by_role("slider", name="Live chat load")).to_be_visible()
    open_tab(page, "explore")
    expect(page.locator('[data-chart="region"] .xtitle')).to_contain_text("<batch> jobs present")

    unfold(page, "scenarios")
    pin(page, "Threshold of 3")
    type_in(page, "threshold", "none")
    pin(page, "Today")
    heads = page.locator("#scenarios thead th")
    expect(heads).to_have_text(["Scenario", "Threshold of 3", "Today"])
    page.go_back()
    expect(heads).to_have_text(["Scenario", "Threshold of 3", "On the sliders"])
    page.go_forward()
    expect(heads).to_have_text(["Scenario", "Threshold of 3", "Today"])

    in_module(page, "frame/setting", "module.set({ max_mean_sojourn: '0.5' })")
    expect(page.locator("#scenarios tbody tr").last).to_have_text("Meets the targetyesnono")
    compared = page.locator("#scenarios table").inner_text()
    report_file = downloaded(page, button(page, "Download the report"), tmp_path)

    with browser.new_context(offline=True) as offline:
        report, requests = offline.new_page(), []
        report.on("request", lambda sent: requests.append(sent.url))
        report.goto(report_file.as_uri())
        advice = report.locator("main > :first-child").inner_text()
        assert "Admit live chat jobs while fewer than 4 <batch> jobs are present" in advice
        assert "at 4, admit 74%" in advice
        expect(report.locator("#verdict")).to_contain_text("The simulation agrees with the exact chain")
        assert report.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 3
        assert [each for each in requests if not each.startswith("data:")] == [report_file.as_uri()]
        link = report.locator("#link").get_attribute("href")

    with serving(tmp_path / "fresh") as (_, fresh):
        again = visit(re.sub("^http://[^/]+", "", link), at=fresh)
        unfold(again, "scenarios")
        assert again.locator("#scenarios table").inner_text() == compared
        assert again.locator("#answer .lead").inner_text() == page.locator("#answer .lead").inner_text()
        again.close()


def test_on_a_phone_scenarios_go_through_a_file_and_charts_are_exported(visit, tmp_path):
    pins = "&".join(f"pin{slot}==Plan {slot}&pin{slot}.servers={50 + slot}" for slot in range(1, 7))
    page = visit(f"/erlang?{pins}", width=390, height=844)
    for panel in ("scenarios", "wrong-by"):
        unfold(page, panel)
    assert plot(page, "wrong-by", "document.documentElement.scrollWidth") == 390
    button(page, "Pin this setting").press("Enter")
    said = page.locator('[data-tools="pins"] [role="status"]')
    expect(said).to_contain_text("6 scenarios are the most")

    chart = page.locator('[data-chart="scenarios"]')
    svg, png, table = (
        downloaded(page, button(chart, f"Download this chart as {kind}"), tmp_path)
        for kind in ("SVG", "PNG", "CSV")
    )
    assert "=Plan 6" in ElementTree.parse(svg).getroot().itertext()
    assert png.read_bytes().startswith(b"\x89PNG")
    rows = csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines())
    [row] = [row for row in rows if row["Series"] == "'=Plan 4"]
    exact = waitfront.solve("erlang", "exact", servers=int(row["Servers"]))
    assert (row["Servers"], float(row["Calls answered in time"])) == (
        "54",
        pytest.approx(exact["service_level"]),
    )

    saved = downloaded(page, button(page, "Save to a file"), tmp_path)
    button(page, "Remove =Plan 1").press("Enter")
    button(page, "Reset everything").press("Enter")
    expect(page.locator(".pins li:visible")).to_have_count(5)
    saved.write_text(saved.read_text().replace('"servers": 52', '"servers": -1'))
    page.set_input_files('[data-tools="pins"] [type="file"]', saved)
    expect(said).to_contain_text("In scenario “=Plan 2”: Servers must be")
    button(page, "Load =Plan 1").press("Enter")
    expect(page.locator("#answer")).to_contain_text("your 51 servers")

    open_tab(page, "explore")
    button(page.locator("#answer"), "Python and command").press("Enter")
    expect(page.get_by_role("region", name="Command")).to_contain_text(
        re.compile("erlang by_servers .*--servers 51")
    )
