"""Published files in a browser, with no server and no network."""

import random
from urllib.parse import urlencode

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from support.browser import plot, settle, until
from support.firefox import RIGHT, firefox
from support.published import OWN_LESSON, publish
from support.webkit import webkit
from waitfront.dashboard.features.classroom.lecture import BUILT_IN

NAME = "</script><b>R&D"
# The words of a panel without its buttons, which a file leaves out, and the numbers in its charts.
SHOWN = """(panel) => {
    const words = panel.querySelector(".lead").cloneNode(true);
    words.querySelectorAll("button").forEach((each) => each.remove());
    const traces = [...panel.querySelectorAll(".js-plotly-plot")].flatMap((plot) => plot._fullData);
    const first = (values) => [...values].slice(0, 80);
    return [words.textContent, traces.map(({ name, x, y }) => [name, first(x), first(y)].join())];
}"""


@pytest.fixture(scope="module", autouse=True)
def environment_restored():
    """The command sets WAITFRONT_DATA_DIR."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WAITFRONT_DATA_DIR", "")
        yield


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    address = "/?" + urlencode({"threshold": 3, "eager_name": NAME})
    sliders = ["--slider", "threshold=2:5", "--slider", "tolerant_arrival_rate=3,4,5,9"]
    return publish(tmp_path_factory.mktemp("home"), address, *sliders, "--seconds", "1e6")


def opened(visit, path, **options):
    """`visit` fails the test on any request but for the file itself."""
    page = visit("", at=path.as_uri(), **options)
    page.context.set_offline(True)
    return page


def assert_accessible(page):
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        found = Axe().run(page).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"][:150]) for each in found] == []


@pytest.mark.parametrize(
    ("path", "sliders", "panel"),
    [
        ("/?threshold=3", ["threshold=0:4:2", "eager_load=0.2,2", "tolerant_arrival_rate=9"], "answer"),
        ("/lps?limit=4&service_scv=4", ["limit=1:7:3", "arrival_rate=0.5,0.7,1.1"], "answer"),
        ("/erlang?tab=time&servers=55", ["servers=50,60", "surge_height=1.1"], "over-time"),
    ],
    ids=["home", "lps", "erlang"],
)
def test_a_file_shows_what_the_live_page_shows_at_random_grid_points(
    visit, address, tmp_path, path, sliders, panel
):
    flags = [f"--slider={each}" for each in sliders]
    file, live = opened(visit, publish(tmp_path, address + path, *flags, "--seconds", "1e6")), visit(path)
    chance, seen = random.Random(0), set()
    tracks = file.locator('input[type="range"]').all()
    assert [each.get_attribute("name") for each in tracks] == [each.partition("=")[0] for each in sliders]
    for _ in range(4):
        for track in tracks:
            track.fill(str(chance.randint(0, int(track.get_attribute("max")))))
        link = file.locator(".live-link").get_attribute("href")
        live.evaluate(
            "(link) => { history.pushState(null, '', link); dispatchEvent(new Event('popstate')); }", link
        )
        for page in (live, file):
            settle(page)
            page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
        expect(live.locator(f"#{panel} .deferred")).to_have_count(0)
        shown = file.locator(f"#{panel}").evaluate(SHOWN)
        assert shown == live.locator(f"#{panel}").evaluate(SHOWN)
        seen.add(shown[0])
    assert len(seen) > 2


def test_a_page_works_by_keyboard_in_both_themes_and_on_a_phone(visit, home):
    page = opened(visit, home)
    answer = page.locator("#answer")
    expect(answer).to_contain_text(f"of {NAME} jobs are lost")
    assert page.locator("b").count() == 0
    expect(page.locator(".about")).to_contain_text("Made by Waitfront")
    expect(page.locator("#queue")).to_contain_text("recorded run of the opening setting")
    page.get_by_role("button", name="Step").press("Enter")
    expect(page.locator(".queue-told")).not_to_be_empty()
    page.get_by_role("slider").first.press("ArrowRight")
    expect(answer).to_contain_text("fewer than 4 tolerant")
    until(page, "region", "plot.data.length")
    assert_accessible(page)
    page.reload()
    expect(answer).to_contain_text("fewer than 4 tolerant")
    page.get_by_role("slider").last.press("End")
    expect(answer.locator(".notice")).to_contain_text("Overloaded. Tolerant jobs pile up without end")
    page.goto(page.url.replace("threshold=4", "threshold=17"))
    expect(answer).to_contain_text("This file has no answer for this setting")
    page.get_by_role("link", name="Go back to its start").first.click()
    expect(answer).to_contain_text("fewer than 3 tolerant")
    page.set_viewport_size({"width": 390, "height": 844})
    page.wait_for_function("document.documentElement.scrollWidth === 390")


def test_the_recorded_run_starts_again_at_its_end(visit, home):
    page = opened(visit, home, moving=True)
    page.evaluate(
        """async () => {
        window.player = (await import("features/animation/animation.mjs")).players.get("queue");
    }"""
    )
    page.wait_for_function("player.strips.length")
    end = page.evaluate("(player.goTo(Infinity), player.now)")
    page.wait_for_function(f"player.now > 0 && player.now < {end / 2}")


def test_a_file_works_in_a_sandboxed_frame_and_reads_with_no_scripts(browser, home):
    (home.parent / "course.html").write_text(
        f'<iframe sandbox="allow-scripts" src="{home.name}" width="1200" height="800"></iframe>'
    )
    with browser.new_context(offline=True, reduced_motion="reduce") as context:
        context.route(
            "**/*", lambda route: route.fulfill(path=home.parent / route.request.url.rpartition("/")[2])
        )
        (page := context.new_page()).goto("http://course.test/week/3/course.html")
        page.frame_locator("iframe").get_by_role("slider").first.press("ArrowLeft")
        expect(page.frame_locator("iframe").locator("#answer")).to_contain_text("fewer than 2 tolerant")
    with browser.new_context(java_script_enabled=False) as context:
        (page := context.new_page()).goto(home.as_uri())
        expect(page.locator("main")).to_contain_text(f"25.1% of {NAME} jobs are lost")


def test_a_lecture_with_a_lesson_of_ones_own_is_played_by_the_presenters_keys(visit, browser, tmp_path):
    (lessons := tmp_path / "lessons").mkdir()
    for lesson in BUILT_IN.glob("*.toml"):
        if not lesson.name.startswith("30"):
            (lessons / lesson.name).touch()
    (lessons / "35-mine.toml").write_text(OWN_LESSON)
    path = publish(tmp_path, "/lessons", "--seconds", "1e-9")
    page = visit("#/?lesson=30-watch-the-queue", at=path.as_uri())
    card = page.locator("#lesson")
    page.keyboard.press("3")
    page.keyboard.press("ArrowRight")
    expect(card).to_contain_text("Right: Fewer than half")
    expect(page.locator("#answer .annotation")).to_have_count(2)
    assert_accessible(page)
    page.get_by_role("button", name="Present").first.click()
    for _ in range(3):
        page.keyboard.press("PageDown")
    page.keyboard.press("ArrowUp")
    expect(page.locator("#answer")).to_contain_text("fewer than 2 tolerant")
    page.keyboard.press("PageDown")
    expect(card).to_contain_text("Is </script> enough?")
    page.keyboard.press("PageDown")
    expect(page.locator("#answer .annotation").last).to_contain_text("Here")
    chart = page.locator("#answer [data-chart]").get_attribute("data-chart")
    assert plot(page, chart, "plot.data.some(({ name }) => name?.startsWith('Before'))")
    page.set_viewport_size({"width": 390, "height": 844})
    card.get_by_role("slider").press("ArrowRight")
    expect(page.locator("#answer")).to_contain_text("your 57 servers")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    card.get_by_role("button", name="Finish").click()
    expect(page.locator(".outline > li")).to_have_count(2)
    assert_accessible(page)
    page.get_by_role("link", name="Start the lecture").click()
    expect(card).to_contain_text("Lesson 1 of 2 · step 1")


def test_the_button_publishes_the_view_with_the_sliders_that_are_ticked(visit, tmp_path):
    page = visit("/erlang?servers=55&v=1")
    page.get_by_role("button", name="Publish").click()
    dialog = page.get_by_role("dialog")
    assert dialog.locator(":checked").evaluate_all("(boxes) => boxes.map(({ name }) => name)") == [
        "calls",
        "servers",
    ]
    for name in ("calls", "servers"):
        dialog.locator(f'[name="{name}"]').uncheck()
    dialog.get_by_role("button", name="Make the file").click()
    expect(dialog).to_contain_text("Tick at least one")
    dialog.locator('[name="service_level_percent"]').check()
    with page.expect_download() as download:
        dialog.get_by_role("button", name="Make the file").click()
    expect(dialog.locator("pre")).to_contain_text('<iframe src="waitfront-erlang.html"')
    download.value.save_as(tmp_path / "saved.html")
    file = opened(visit, tmp_path / "saved.html")
    file.get_by_role("slider").press("ArrowRight")
    expect(file.locator("#answer")).to_contain_text("to answer 81% of calls")


@pytest.mark.parametrize("start", [lambda folder: firefox(folder, folder), webkit], ids=["firefox", "webkit"])
def test_a_file_works_in_other_browsers(home, tmp_path, start):
    with start(tmp_path / "home") as browser:
        browser.ask("Navigate", url=home.as_uri())
        browser.press('//input[@type="range"][@name="threshold"]', RIGHT)
        browser.await_text("#answer .lead", "fewer than 4 tolerant")
        browser.await_text("#answer .legend", "Your policy")
        browser.await_text("#queue", "Simulated time")
        assert "threshold=4" in browser.evaluate("document.querySelector('.live-link').href")
