"""From key press to paint, and the server's share of it, beside a plain Plotly Express app.

The apps take turns within one run, so a noisy machine slows both alike. Every press asks for a value that
the server has not seen, so its cache is cold. Server time is the CPU time of all the server's processes
for all that a press causes, the charts below the fold included.

    python benchmarks/sliders.py [PATH ...]
"""

import shutil
import statistics
import sys
from dataclasses import dataclass, field

import psutil
from playwright.sync_api import Page, sync_playwright
from servers import WAITFRONT, started

PRESSES, WARM_UP = 24, 3
BASELINE = (
    "gunicorn",
    "express_baseline:server",
    "--bind=127.0.0.1:{port}",
    "--no-control-socket",
    "--log-level=error",
)

# Resolves once every chart on the screen has been redrawn, and the browser has painted a frame.
ARM = """() => {
    const seen = [...document.querySelectorAll(".js-plotly-plot")].filter((plot) => {
        const box = plot.getBoundingClientRect();
        return box.height && box.top < innerHeight;
    });
    const now = () => performance.now();
    const pressed = new Promise((done) => addEventListener("keydown", done, { once: true, capture: true }));
    const drawn = Promise.all(seen.map((plot) => new Promise((done) => plot.once("plotly_afterplot", done))));
    const painted = drawn.then(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
    window.latency = Promise.all([pressed.then(now), painted.then(now)]).then(([from, to]) => to - from);
}"""


@dataclass
class Contender:
    name: str
    page: Page
    server: psutil.Process
    paints: list[float] = field(default_factory=list)
    server_ms: list[float] = field(default_factory=list)

    def press(self) -> None:
        self.page.bring_to_front()
        self.page.locator('input[type="range"], [role="slider"]').first.focus()
        self.page.wait_for_timeout(200)
        self.page.evaluate(ARM)
        before = self._web_seconds()
        self.page.keyboard.press("ArrowRight")
        self.paints.append(self.page.evaluate("window.latency"))
        self.page.wait_for_timeout(800)
        self.server_ms.append(1000 * (self._web_seconds() - before))

    def figures(self) -> tuple[float, float]:
        # CPU time comes in clock ticks, so only its mean is fine enough.
        return statistics.median(self.paints[WARM_UP:]), statistics.mean(self.server_ms[WARM_UP:])

    def _web_seconds(self) -> float:
        family = self.server.children(recursive=True)
        return float(sum(sum(each.cpu_times()[:2]) for each in family if "worker" not in each.cmdline()))


def main(paths: list[str]) -> None:
    with started(*BASELINE) as baseline, started(*WAITFRONT) as ours, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"]
        )
        contenders = []
        for name, (address, server), path in [
            ("Plotly Express", baseline, "/"),
            *((path, ours, path) for path in paths),
        ]:
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(address + path)
            page.wait_for_selector(".js-plotly-plot .main-svg")
            page.wait_for_timeout(3000)
            contenders.append(Contender(name, page, server))
        for _ in range(PRESSES):
            for contender in contenders:
                contender.press()
    base_paint, base_server = contenders[0].figures()
    for contender in contenders:
        paint, server_ms = contender.figures()
        print(
            f"{contender.name:<22} to paint {paint:4.0f} ms ({paint / base_paint:.2f})"
            f"   server {server_ms:5.1f} ms ({server_ms / base_server:.3f})"
        )


if __name__ == "__main__":
    main(sys.argv[1:] or ["/?eager_load=0.2", "/lps", "/erlang", "/cell"])
