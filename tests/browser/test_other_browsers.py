"""One journey in Firefox and in WebKit, and one from an insecure origin, as on a student's phone."""

import csv
import os
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import waitfront
from support.browser import plot, settle, slider, unfold
from support.firefox import RIGHT, firefox
from support.processes import chromium, serving, wait_for
from support.webkit import webkit

HOST = "lecture-hall.test"


def test_sliders_check_and_downloads_in_firefox(address, tmp_path):
    def download(xpath, name):
        browser.press(xpath)
        file = tmp_path / f"waitfront-erlang-{name}"
        wait_for(lambda: file.exists() and file.stat().st_size and not list(tmp_path.glob("*.part")))
        return file.read_bytes()

    with firefox(tmp_path / "profile", downloads=tmp_path) as browser:
        browser.ask("Navigate", url=f"{address}/erlang?servers=55&precision=0.03&pin1=Today&v=1")
        browser.await_text("#answer", "your 55 servers")
        browser.press('//input[@type="range"][@name="servers"]', RIGHT)
        browser.await_text("#answer", "your 56 servers")

        browser.press('//button[.="Run the check"]')
        browser.await_text("#check .verdict", "The simulation agrees with the exact answer")

        browser.press('//*[@id="tab-review"]')
        browser.await_text('[data-chart="scenarios"] .legend', "On the sliders")
        table, svg, png = (
            download(f'//*[@data-chart="scenarios"]//button[.="{kind.upper()}"]', f"scenarios.{kind}")
            for kind in ("csv", "svg", "png")
        )
        report = download('//button[.="Download the report"]', "report.html").decode()

    *_, row = csv.DictReader(table.decode("utf-8-sig").splitlines())
    exact = waitfront.solve("erlang", "exact", servers=56)
    assert float(row["Calls answered in time"]) == pytest.approx(exact["service_level"])
    assert "Today" in ElementTree.fromstring(svg).itertext()
    assert png.startswith(b"\x89PNG")
    assert "Have 54 servers on duty" in report
    assert report.count("<img") == report.count('src="data:image/svg+xml') > 0


def test_sliders_check_tabs_and_a_lesson_in_webkit(address, tmp_path):
    with webkit(tmp_path / "home") as browser:
        browser.ask("Navigate", url=f"{address}/erlang?servers=55&precision=0.03&pin1=Today&v=1")
        browser.await_text("#answer", "your 55 servers")
        browser.press('//input[@type="range"][@name="servers"]', RIGHT)
        browser.await_text("#answer", "your 56 servers")
        browser.await_text("#answer .legend", "Your setting")
        browser.await_text("#queue", "Simulated time")
        browser.press('//button[.="Run the check"]')
        browser.await_text("#check .verdict", "The simulation agrees with the exact answer")
        browser.press('//*[@id="tab-review"]')
        browser.await_text('[data-chart="scenarios"] .legend', "On the sliders")
        browser.ask("Navigate", url=f"{address}/l/30")
        browser.press('//button[.="Show answer"]')
        browser.await_text("#lesson .verdict", "Fewer than half as many")
        browser.await_text("#answer .annotation", "%")


def test_sliders_check_downloads_and_copying_on_plain_http(browser, tmp_path):
    arguments = [f"--host-resolver-rules=MAP {HOST} 127.0.0.1", "--no-proxy-server"]
    with (
        serving(tmp_path, env=os.environ | {"WAITFRONT_HOSTS": HOST}) as (_, address),
        browser.browser_type.launch(executable_path=chromium(), args=arguments) as phone,
    ):
        page, faults = phone.new_page(viewport={"width": 390, "height": 844}, reduced_motion="reduce"), []
        page.set_default_timeout(90_000)
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.goto(address.replace("127.0.0.1", HOST) + "/erlang?servers=55&precision=0.03&pin1=Today&v=1")
        settle(page)
        assert page.evaluate("[isSecureContext, 'clipboard' in navigator]") == [False, False]

        slider(page, "servers").press("ArrowRight")
        expect(page.locator("#answer")).to_contain_text("your 56 servers")
        page.get_by_role("button", name="Run the check").press("Enter")
        expect(page.locator("#check .verdict")).to_contain_text("The simulation agrees")

        def pasted():
            page.evaluate("document.body.append(document.createElement('textarea'))")
            (box := page.locator("body > textarea").last).press("Control+v")
            return box.input_value()

        page.locator("#check").get_by_role("button", name="Python and command").press("Enter")
        code = page.get_by_role("region", name="Python call").inner_text()
        page.get_by_role("button", name="Copy the Python call").press("Enter")
        expect(page.locator("dialog.code")).to_contain_text("Copied.")
        page.keyboard.press("Escape")
        assert pasted() == code
        assert code.count("\n") > 2

        unfold(page, "scenarios")
        plot(page, "scenarios", "true")
        with page.expect_download() as report:
            page.get_by_role("button", name="Download the report").press("Enter")
        assert "Have 54 servers on duty" in report.value.path().read_text(encoding="utf-8")

        page.evaluate("() => { document.execCommand = () => false; }")
        page.get_by_role("button", name="Copy the link").press("Enter")
        expect(page.get_by_label("Text to copy")).to_have_value(page.url)
        expect(page.get_by_label("Text to copy")).to_be_focused()
        assert faults == []
