"""The size of published files, the time to make them, and their time to paint beside the live page's.

Each file is made by the command, in a process of its own. The two pages take turns, so that a noisy
machine slows both alike. Last, every step of the published lecture is opened and its slider moved.

    python benchmarks/publishing.py [PRESSES]    # about 5 minutes
"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright
from servers import WAITFRONT, started
from sliders import ARM, MOVED, WARM_UP


def published(path: Path, address: str, *sliders: str) -> Path:
    command = [
        sys.executable,
        "-m",
        "waitfront",
        "publish",
        address,
        *(f"--slider={each}" for each in sliders),
    ]
    began = time.monotonic()
    said = subprocess.check_output([*command, "--output", path, "--data-dir", path.parent], text=True)
    seconds, thinned = time.monotonic() - began, "thinned" if " stop" in said else "whole"
    print(f"{address} {' '.join(sliders)}: {path.stat().st_size / 1e6:.2f} MB in {seconds:.1f} s, {thinned}")
    return path


def opened(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
    page.goto(url)
    return page


def milliseconds_to_paint(page: Page, slider: str, key: str) -> float:
    page.bring_to_front()
    page.wait_for_selector(".main-svg")
    page.locator(f'input[type="range"][name="{slider}"]').first.focus()
    page.wait_for_timeout(1000)  # the live page has worked out its next step by then
    page.evaluate(ARM)
    page.keyboard.press(key)
    return float(page.evaluate("window.latency"))


def steps_that_play(page: Page) -> int:
    faults: list[object] = []
    page.on("pageerror", lambda error: faults.append(error))
    page.get_by_role("link", name="Start the lecture").click()
    count = 0
    while page.wait_for_selector("#lesson h2, .outline") and page.locator("#lesson").count():
        for slider in page.locator('#lesson input[type="range"]').all():
            slider.press("ArrowLeft")
        page.wait_for_timeout(800)
        assert "no answer for this setting" not in page.inner_text("main"), page.url
        page.keyboard.press("PageDown")
        page.wait_for_timeout(300)
        count += 1
    assert not faults, faults
    return count


def main(presses: int = 15) -> None:
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        published(folder / "grid.html", "/?threshold=3", "threshold=0:20", "eager_load=0:1:0.05")
        published(folder / "usual.html", "/")
        lecture = published(folder / "lecture.html", "/lessons")
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium-headless-shell") or shutil.which("chromium")
        )
        with started(*WAITFRONT) as (address, _):
            for path, slider in MOVED.items():
                pages = [
                    opened(browser, url)
                    for url in (published(folder / "page.html", path, slider).as_uri(), address + path)
                ]
                key = "ArrowLeft" if path in ("/lps", "/erlang") else "ArrowRight"  # away from an overload
                times = [[milliseconds_to_paint(page, slider, key) for page in pages] for _ in range(presses)]
                file, live = map(statistics.median, zip(*times[WARM_UP:], strict=True))
                print(f"  to paint: {file:.0f} ms in the file, {live:.0f} ms live; ratio {file / live:.2f}")
                for page in pages:
                    page.close()
        print(f"{steps_that_play(opened(browser, lecture.as_uri()))} steps of the lecture play.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
