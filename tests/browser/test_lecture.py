"""The whole lecture, with no mouse. Each step's screenshot is left in pytest's temporary folder."""

from playwright.sync_api import expect

from support.browser import in_module, plot, settle, slider, tab_to
from support.processes import call


def test_the_whole_lecture_by_keyboard(visit, address, tmp_path):
    lessons = call(f"{address}/lessons/lecture.json")[1]["lessons"]
    page = visit()
    for name in ("Classroom", "Lessons", "Start the lecture", "Present"):
        tab_to(page, name)
        page.keyboard.press("Enter")

    for number, lesson in enumerate(lessons, 1):
        asked = []
        for position, step in enumerate(lesson["steps"], 1):
            card = page.locator("#lesson")
            expect(card).to_contain_text(f"Lesson {number} of {len(lessons)} · step {position} of")
            settle(page)
            expect(page.locator("#problems")).to_be_empty()
            expect(card).to_contain_text("".join(step["say"][0]))
            assert step["query"].items() <= in_module(page, "frame/setting", "module.query").items()

            expect(page.locator("[data-chart]:visible")).to_have_attribute("data-chart", step["chart"])
            assert plot(page, step["chart"], "plot._fullLayout.font.size") > 16
            page.screenshot(path=tmp_path / f"{number}-{position}.png")
            for part in ("[data-chart]:visible .graph", "#lesson .primary"):
                expect(page.locator(part)).to_be_in_viewport(ratio=0.99)

            if asked:
                expect(card.locator(".verdict")).to_contain_text(
                    "Right" if asked[1]["right"] else "Not quite"
                )
            if asked := step["choices"]:
                expect(card.locator(".verdict")).to_have_count(0)
                page.keyboard.press("2")
                expect(card.locator('[aria-pressed="true"]')).to_contain_text("".join(asked[1]["text"]))
            page.keyboard.press("ArrowRight")

    tab_to(page, "Printable handout")
    page.keyboard.press("Enter")
    expect(page.locator(".answers img")).to_have_count(len(lessons))


def test_a_lesson_survives_a_reload_and_says_when_the_controls_have_left_it(visit):
    page = visit("/lps#lesson=60-past-the-peak")
    card = page.locator("#lesson")
    card.get_by_role("button", name="Reveal").click()
    page.wait_for_url("**limit=10*")
    page.reload()
    expect(card).to_contain_text("step 2 of")
    slider(page, "limit").press("ArrowLeft")
    card.get_by_role("button", name="Put them back").click()
    expect(page.locator("#answer .sentence")).to_contain_text("limit at 10. A job takes 2.49")
    expect(card.get_by_role("button", name="Put them back")).to_be_hidden()
    card.get_by_role("button", name="Leave").click()
    expect(page.get_by_role("tablist")).to_be_visible()

    page.goto(page.url.partition("/lps")[0] + "/#lesson=<b>gone</b>")
    expect(page.locator(".sidebar .notice")).to_contain_text("“<b>gone</b>” cannot be opened")
