import os

import pytest
from hypothesis import settings
from playwright.sync_api import expect, sync_playwright

from support.browser import settle
from support.processes import chromium, serving
from waitfront.dashboard.server import create_app
from waitfront.jobs.queue import JobQueue
from waitfront.jobs.store import Store

os.environ.pop("WAITFRONT_REDIS_URL", None)  # the tests start their own Redis, and touch no other
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
settings.load_profile("seeded")
expect.set_options(timeout=180_000)


def pytest_collection_modifyitems(items):
    """Whatever needs a browser, a real server, Redis or a wheel is slow without saying so."""
    for item in items:
        outside = {"browser", "install"} & set(
            item.path.parts[-2:]
        ) or item.path.stem == "test_real_processes"
        if outside or {"address", "browser"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    # The longest files go first, or one worker would end the run alone.
    items.sort(key=lambda item: item.path.stem not in ("test_any_input", "test_report"))


@pytest.fixture
def queue(tmp_path):
    """A job queue with no worker."""
    return JobQueue(Store(tmp_path))


@pytest.fixture
def client(tmp_path, monkeypatch):
    monkeypatch.setenv("WAITFRONT_DATA_DIR", str(tmp_path))
    return create_app().server.test_client()


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    """A real dashboard with its worker."""
    with serving(tmp_path_factory.mktemp("data")) as (_, printed):
        yield printed


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium(), args=["--enable-unsafe-swiftshader"])


@pytest.fixture
def visit(browser, request):
    """Open a page. The test fails on any console error, or any request to another host."""
    faults, contexts = [], []

    def open_page(path="/?v=1", width=1366, height=768, at=None, script=None, moving=False):
        at = at or request.getfixturevalue("address")
        motion = "no-preference" if moving else "reduce"  # with no GPU, the moving queue slows every test
        size = {"width": width, "height": height}
        contexts.append(browser.new_context(viewport=size, reduced_motion=motion))
        page = contexts[-1].new_page()
        page.set_default_timeout(180_000)
        if script:
            page.add_init_script(script)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "request", lambda sent: sent.url.startswith((at, "blob:", "data:")) or faults.append(sent.url)
        )
        page.goto(at + path)
        settle(page)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
