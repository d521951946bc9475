"""From key press to paint, the rate of updates in a drag, and the server's CPU time for one move.

The yardstick is Plotly redrawing one line of 50 points in the same browser, and it takes turns with the pages
so that a noisy machine slows all alike. The moving queue is playing. Every press asks for a value that the
server has not seen. Its CPU time includes the work that it does ahead, and the last column adds the panels
that catch up once the slider rests.

    python benchmarks/sliders.py [PRESSES]    # each takes about 7 s
"""

import shutil
import statistics
import sys
from dataclasses import dataclass, field

import psutil
from playwright.sync_api import Page, sync_playwright
from plotly.offline import get_plotlyjs
from servers import WAITFRONT, started

WARM_UP = 3
# On each page, a slider that changes every curve.
MOVED = {
    "/": "eager_load",
    "/lps": "arrival_rate",
    "/erlang": "calls",
    "/cell": "setup_rate",
}

# A headless browser has no background tabs, so a page that is not being timed must stop its own queue.
PLAY = """async (playing) => {
    if (!document.querySelector("[data-tools=queue]")) return;
    const { players } = await import("/assets/features/animation/animation.mjs");
    players.get("queue").toggle(playing);
}"""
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

ONE_LINE = """async (times) => {
    const line = (shift) => [{ y: Array.from({ length: 50 }, (_, x) => Math.sin(x / 5 + shift)) }];
    const began = performance.now();
    for (let time = 0; time < times; time++) {
        await Plotly.react("line", line(Math.random()), {});
        await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    }
    return (performance.now() - began) / times;
}"""
# Drags the slider from its own place, a step in every frame, and counts the main chart's paints in a second.
DRAG = """async (slider) => {
    let paints = 0;
    document.querySelector(".answer .js-plotly-plot").on("plotly_afterplot", () => paints++);
    slider.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
    const [began, top] = [performance.now(), slider.valueAsNumber];
    slider.step = slider.step / 1000; // so that every frame has a new value
    while (performance.now() < began + 3000) {
        slider.value = top * (1 - (performance.now() - began) / 10000);
        slider.dispatchEvent(new Event("input", { bubbles: true }));
        await new Promise(requestAnimationFrame);
    }
    return paints / 3;
}"""


@dataclass
class Contender:
    name: str
    page: Page
    server: psutil.Process
    slider: str
    key: str
    paints: list[float] = field(default_factory=list)
    server_ms: list[float] = field(default_factory=list)
    in_all_ms: list[float] = field(default_factory=list)

    def press(self) -> None:
        self.page.bring_to_front()
        self.page.locator(self.slider).first.focus()
        self.page.evaluate(PLAY, True)
        self.page.wait_for_timeout(400)
        self.page.evaluate(ARM)
        before = self._web_seconds()
        self.page.keyboard.press(self.key)
        self.paints.append(self.page.evaluate("window.latency"))
        self.page.wait_for_timeout(250)  # the work ahead is done by then, and the other panels have not begun
        self.server_ms.append(1000 * (self._web_seconds() - before))
        self.page.evaluate(PLAY, False)
        self.page.wait_for_timeout(900)
        self.in_all_ms.append(1000 * (self._web_seconds() - before))

    def updates_a_second(self) -> float:
        self.page.bring_to_front()
        self.page.evaluate(PLAY, True)
        rate = self.page.locator(self.slider).first.evaluate(DRAG)
        self.page.evaluate(PLAY, False)
        return float(rate)

    def figures(self) -> list[float]:
        # CPU time comes in clock ticks, so only its mean is fine enough.
        cpu = [statistics.mean(each[WARM_UP:]) for each in (self.server_ms, self.in_all_ms)]
        return [statistics.median(self.paints[WARM_UP:]), *cpu]

    def _web_seconds(self) -> float:
        family = self.server.children(recursive=True)
        return float(sum(sum(each.cpu_times()[:2]) for each in family if "worker" not in each.cmdline()))


def main(presses: int = 23) -> None:
    with started(*WAITFRONT) as (address, server), sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium-headless-shell") or shutil.which("chromium")
        )
        yardstick, contenders, redraws = browser.new_page(viewport={"width": 1366, "height": 768}), [], []
        yardstick.set_content('<div id="line" style="width: 980px; height: 380px"></div>')
        yardstick.add_script_tag(content=get_plotlyjs())
        for path, moved in MOVED.items():
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(address + path)
            page.wait_for_selector(".js-plotly-plot .main-svg")
            page.wait_for_timeout(3000)
            page.evaluate(PLAY, False)
            key = "ArrowLeft" if path in ("/lps", "/erlang") else "ArrowRight"  # away from an overload
            contenders.append(Contender(path, page, server, f'input[type="range"][name="{moved}"]', key))
        for _ in range(presses):
            redraws.append(yardstick.evaluate(ONE_LINE, 1))
            for contender in contenders:
                contender.press()
        redraw, most = statistics.median(redraws[WARM_UP:]), 1000 / yardstick.evaluate(ONE_LINE, 100)
        print(f"One line: {redraw:.1f} ms to paint, {most:.0f} updates a second")
        print("page      to paint (times one line)  updates a second (share)  server  with the catching up")
        for contender in contenders:
            (paint, cpu, in_all), rate = contender.figures(), contender.updates_a_second()
            speeds = f"{paint:6.1f} ms ({paint / redraw:.1f}){rate:20.1f} ({rate / most:.2f})"
            print(f"{contender.name:<10}{speeds}{cpu:17.1f} ms{in_all:8.1f} ms")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
