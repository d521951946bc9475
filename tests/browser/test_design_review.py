import csv
import re
from urllib.parse import parse_qs, urlsplit
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import waitfront
from support.browser import in_module, open_tab, plot, settle, type_in, unfold
from support.processes import serving

# Within the margins, in pixels: as narrow as A4 and as short as Letter.
PRINTED = {"width": 672, "height": 965}


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def downloaded(page, control, folder):
    with page.expect_download() as started:
        control.press("Enter")
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def keys_of(address):
    return parse_qs(urlsplit(address).query)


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
        "live chat jobs are lost, and 1.56 <batch> jobs are present on average; each takes 0.39 s"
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
    expect(page.locator("#scenarios tbody tr").last).to_have_text("Meets the targetyesno")
    page.get_by_text("What if one estimate is wrong?").click()
    type_in(page, "wrong_by", "50")
    expect(page.locator("#stress")).to_contain_text("If 50% higher")
    page.get_by_role("checkbox", name="What happens when the traffic changes?").check()
    settle(page)
    compared = page.locator("#scenarios table").inner_text()
    report_file = downloaded(page, button(page, "Download the report"), tmp_path)

    with browser.new_context(offline=True) as offline:
        report, requests = offline.new_page(), []
        report.on("request", lambda sent: requests.append(sent.url))
        report.goto(report_file.as_uri())
        advice = report.locator("#recommendation").inner_text()
        assert "Admit live chat jobs while fewer than 4 <batch> jobs are present" in advice
        assert "with exactly 4, admit 61%" in advice
        expect(report.locator("#verdict")).to_contain_text("The simulation agrees with the exact answer")
        assert report.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 3
        assert [each for each in requests if not each.startswith("data:")] == [report_file.as_uri()]
        report.emulate_media(media="print")
        report.set_viewport_size(PRINTED)
        assert report.locator("#summary").bounding_box()["height"] < PRINTED["height"]
        link = report.locator("#link").get_attribute("href")

    with serving(tmp_path / "fresh") as (_, fresh):
        again = visit(re.sub("^http://[^/]+", "", link), at=fresh)
        unfold(again, "scenarios")
        assert again.locator("#scenarios table").inner_text() == compared
        assert again.locator("#answer .lead").inner_text() == page.locator("#answer .lead").inner_text()
        again.close()


def test_a_review_outlives_the_headers_links_and_its_target_a_pin(visit, address):
    page = visit("/erlang?servers=52&server_name=nurses&tab=review&v=1")
    pin(page, "Today")
    page.get_by_label("Name for this setting").fill(" today")
    page.keyboard.press("Enter")
    expect(page.locator('[data-tools="pins"] [role="status"]')).to_contain_text("“today” is taken")
    type_in(page, "service_level_percent", "95")
    type_in(page, "servers", "60")
    button(page, "Load Today").press("Enter")
    page.wait_for_url(re.compile("[?&]servers=52"))
    assert "&service_level_percent=95" in (kept := page.url)

    for name in ("Many servers", "Mobile cell", "Many servers"):
        with page.expect_navigation():
            page.locator("header").get_by_role("link", name=name).click()
        settle(page)
        assert keys_of(page.url) == keys_of(kept) or name == "Mobile cell"
    expect(page.locator("#scenarios thead th")).to_have_text(["Scenario", "Today"])
    expect(page.locator("h1")).to_contain_text("nurses")

    page.goto(f"{address}/erlang")  # typed over the review, it keeps the pins
    expect(page.locator("#tab-review .count")).to_have_text("1")
    afresh = page.context.new_page()
    afresh.goto(f"{address}/erlang")
    expect(afresh.locator("h1")).to_contain_text("agents")
    expect(afresh.locator("#tab-review .count")).to_be_empty()


def test_a_charts_csv_has_readable_times_and_nothing_that_is_only_drawn(visit):
    page = visit("/erlang?tab=time&v=1")
    plot(page, "over-time", "true")
    script = "module.csv(document.querySelector('[data-chart=over-time] .js-plotly-plot'))"
    rows = list(csv.DictReader(in_module(page, "features/review/csv", script).lstrip("\ufeff").splitlines()))
    steps = [(row["Time (seconds)"], row["Time (seconds): until"]) for row in rows if row["Series"] == "Load"]
    assert [start for start, _ in steps[1:]] == [end for _, end in steps[:-1]] != []
    assert all(row["Time (seconds)"] for row in rows)
    assert "y" not in rows[0]

    dated = """window.Plotly.newPlot(document.createElement("div"), [
        {name: "Rate", x: [1772443800e3, 1772445600e3, 1772447400e3], y: [3, 4, 4], meta: {steps: "edges"}},
        {name: "95% interval", x: [0, 1500, 1500, 0], y: [5, 6, 2, 1], fill: "toself"},
        {name: "Shade", x: [0, 9, 9, 0], y: [0, 0, 1, 1], fill: "toself"},
        {name: "Target", x: [0, 9], y: [2, 2], mode: "lines", hoverinfo: "skip"},
    ], {xaxis: {type: "date"}}).then(module.csv)"""
    assert in_module(page, "features/review/csv", dated).splitlines()[1:] == [
        "Rate,2026-03-02 09:30:00,3,2026-03-02 10:00:00,,",
        "Rate,2026-03-02 10:00:00,4,2026-03-02 10:30:00,,",
        "95% interval,1970-01-01 00:00:00,,,1,5",
        "95% interval,1970-01-01 00:00:01.500,,,2,6",
    ]


def test_on_a_phone_scenarios_go_through_a_file_and_charts_are_exported(visit, tmp_path):
    pins = "&".join(f"pin{slot}==Plan {slot}&pin{slot}.servers={50 + slot}" for slot in range(1, 7))
    page = visit(f"/erlang?{pins}", width=390, height=844)
    for panel in ("stress", "scenarios"):
        unfold(page, panel)
    assert plot(page, "scenarios", "document.documentElement.scrollWidth") == 390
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
