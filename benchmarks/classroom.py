"""A class at once: visitors each move a slider twice a second while simulation checks run.

The requests are the ones that Chromium really sends, recorded first and replayed with fresh values, so the
cache is cold. Every move draws the first screen; every tenth also draws the moving queue and the panels
below, as a pause does. Sixteen more visitors ask heavy questions, half through pages and half through the
synchronous routes. The load generator shares the machine.

    python benchmarks/classroom.py [VISITORS] [SECONDS]
"""

import gzip
import http.client
import json
import random
import shutil
import sys
import threading
import time
from contextlib import closing
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import sync_playwright
from servers import WAITFRONT, started

PERIOD = 0.5
DRAW = "/_draw/now"
HEADERS = {"Content-Type": "application/json", "Accept-Encoding": "gzip"}
HEAVY_VISITORS = 16
HEAVY = (
    {"percentiles": True, "eager_places": 63, "threshold": 32},
    {
        "eager_places": 200,
        "max_mean_sojourn": 10,
        "max_blocking": 0.1,
        "tolerant_arrival_rate": 7,
    },
)


def recorded_requests(address: str) -> list[str]:
    """The bodies that one slider move sends, the first screen's first."""
    bodies: list[str] = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium-headless-shell") or shutil.which("chromium")
        )
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{address}/?v=1")
        page.wait_for_selector('[data-chart="erlang"] .main-svg')
        page.on("request", lambda request: bodies.append(request.post_data or ""))
        page.locator('input[type="range"][name="eager_load"]').first.press("ArrowRight")
        page.wait_for_timeout(4000)
    return [body for body in bodies if '"0.41"' in body]


class Class:
    def __init__(self, address: str, seconds: float) -> None:
        self.host = address.removeprefix("http://")
        self.bodies = recorded_requests(address)
        self.end = time.monotonic() + seconds
        self.latencies: list[float] = []
        self.errors: list[str] = []
        self.checks = self.heavy_questions = 0

    def send(
        self, link: http.client.HTTPConnection, path: str, body: str | None = None, may_be_busy: bool = False
    ) -> bytes:
        try:
            link.request("POST" if body else "GET", path, body, HEADERS)
            response = link.getresponse()
            answer = response.read()
            answer = gzip.decompress(answer) if response.getheader("Content-Encoding") else answer
        except (OSError, http.client.HTTPException) as fault:
            link.close()
            self.errors.append(repr(fault))
            return b"{}"
        if (
            response.status >= 300 and not (may_be_busy and response.status == 429)
        ) or b"internal fault" in answer:
            self.errors.append(f"{response.status} {path}")
        return answer

    def connect(self) -> closing[http.client.HTTPConnection]:
        return closing(http.client.HTTPConnection(self.host, timeout=900))

    def move_sliders(self, seed: int) -> None:
        rng = random.Random(seed)
        time.sleep(PERIOD * rng.random())
        with self.connect() as link:
            while (start := time.monotonic()) < self.end:
                first, *others = (
                    body.replace('"0.41"', f'"{rng.uniform(0.1, 1.5):.6f}"') for body in self.bodies
                )
                self.send(link, DRAW, first)
                self.latencies.append(time.monotonic() - start)
                for body in others if rng.random() < 0.1 else ():
                    self.send(link, DRAW, body)
                time.sleep(max(0, start + PERIOD - time.monotonic()))

    def run_checks(self) -> None:
        with self.connect() as link:
            while time.monotonic() < self.end:
                question: Any = {
                    "model": "shared_server",
                    "method": "simulate",
                    "inputs": {"seed": self.checks},
                }
                job = json.loads(self.send(link, "/api/v1/jobs", json.dumps(question))).get("id")
                while job and time.monotonic() < self.end:
                    time.sleep(0.3)
                    if json.loads(self.send(link, f"/api/v1/jobs/{job}")).get("state") == "done":
                        self.checks += 1
                        break

    def ask_heavy_questions(self, visitor: int) -> None:
        """Each visitor has a question of its own, so that none is shared."""
        question = HEAVY[visitor % 2] | {"eager_load": 0.4 + visitor / 1e4}
        with self.connect() as link:
            if visitor % 4 > 1:
                path = f"/api/v1/shared_server/{'design' if visitor % 2 else 'exact'}"
                while time.monotonic() < self.end:
                    self.send(link, path, json.dumps(question), may_be_busy=True)
                    self.heavy_questions += 1
                    time.sleep(2)
                return
            body, kept = json.loads(self.bodies[0]), dict[str, str]()
            body["panel"] = f"shared_server/{'target' if visitor % 2 else 'tails'}"
            query = {name: json.dumps(value).strip('"') for name, value in question.items()}
            polls = 0
            while time.monotonic() < self.end:
                reply = self.send(link, DRAW, json.dumps(body | {"query": query, "kept": kept}))
                kept |= json.loads(reply).get("kept", {})
                self.heavy_questions += 1
                time.sleep(min(max(0.3, 0.05 * (polls := polls + 1)), 1))  # as a page does


def megabytes(server: psutil.Process) -> int:
    return round(sum(each.memory_info().rss for each in [server, *server.children(recursive=True)]) / 1e6)


def main(visitors: int = 40, seconds: int = 600) -> None:
    with started(*WAITFRONT) as (address, server):
        room = Class(address, seconds)
        threads = [threading.Thread(target=room.move_sliders, args=(seed,)) for seed in range(visitors)]
        threads += [threading.Thread(target=room.run_checks)]
        threads += [
            threading.Thread(target=room.ask_heavy_questions, args=(n,), daemon=True)
            for n in range(HEAVY_VISITORS)
        ]
        for thread in threads:
            thread.start()
        memory = []
        for _ in range(10):
            time.sleep(seconds / 10)
            memory.append(megabytes(server))
        for thread in threads[:visitors]:
            thread.join()
        errors = list(room.errors)  # stopping the server breaks the heavy requests
    median, p95, p99 = 1000 * np.percentile(room.latencies, [50, 95, 99])
    print(f"{visitors} visitors for {seconds} s: {len(room.latencies) / seconds:.0f} moves a second")
    print(f"latency: median {median:.0f} ms, p95 {p95:.0f} ms, p99 {p99:.0f} ms")
    print(f"errors: {len(errors)} {sorted(set(errors))}")
    print(f"meanwhile: {room.checks} checks, {room.heavy_questions} heavy requests")
    print(f"memory of all processes, each tenth of the run: {memory} MB")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
