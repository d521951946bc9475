"""Wherever a page tells an input's value, it uses the unit of that input's box."""

import re
from importlib.resources import files

import pytest
from markupsafe import Markup

from support.advice import report_html
from support.panels import draw, words
from waitfront.core.fields import specs
from waitfront.dashboard.frame import link
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.options import Options
from waitfront.dashboard.frame.page import Setting
from waitfront.dashboard.site import PAGES

BY_MODEL = {page.model: page for page in PAGES}
DASHBOARD = files("waitfront.dashboard")
BARE_FRACTION = re.compile(r"(?<![\w.,])(?:0(?:\.\d+)?|1)(?![\w%]|[.,]\d)")
PERCENTAGE = re.compile(r"\d%|percent")
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)


def proportions(page):
    """The inputs that could be written either as a fraction or in percent."""
    known = specs(Options) | specs(page.inputs)
    return [
        spec
        for spec in known.values()
        if spec.hundred_percent or (spec.kind == "number" and (spec.high or 2) <= 1)
    ]


def in_the_other_unit(spec, text):
    return (BARE_FRACTION if spec.hundred_percent else PERCENTAGE).findall(text)


@each_page
def test_the_help_and_the_guide_give_examples_in_the_unit_of_the_box(page):
    guide = (DASHBOARD / "pages" / page.model / "guide.md").read_text(encoding="utf-8")
    paragraphs = re.split(r"\n\n|\n- ", re.sub(r"\$[^$]*\$", "", guide))
    wrong = {}
    for spec in proportions(page):
        term = f"*{spec.title.removesuffix(' (%)')}*".lower()
        about_it = [each for each in paragraphs if term in each.lower()]
        texts = [spec.description, spec.help.unit, spec.help.how, *about_it]
        wrong[spec.name] = in_the_other_unit(spec, " ".join(texts))
    assert {name: found for name, found in wrong.items() if found} == {}


@each_page
def test_a_unit_in_a_title_is_the_unit_in_the_help(page):
    units = {"(s)": "seconds", "(min)": "minutes", "(%)": "%"}
    for spec in (specs(Options) | specs(page.inputs)).values():
        assert units.get(spec.title.split()[-1], spec.help.unit) == spec.help.unit, spec.name


@each_page
def test_lessons_quote_an_input_in_the_unit_of_its_box(page):
    lessons = [each.read_text("utf-8") for each in (DASHBOARD / "features/classroom/lessons").iterdir()]
    text = "".join(each for each in lessons if f'page = "{page.path}"' in each)
    assert text
    for spec in proportions(page):
        for quote in re.findall(rf'(?<!= "){{{{ {spec.name}\b[^}}]*}}}}%?', text):
            is_scaled, has_sign = "| percent" in quote, quote.endswith("%")
            assert (is_scaled, has_sign) == (spec.hundred_percent == 1, spec.hundred_percent == 100), quote


@pytest.mark.slow
@each_page
def test_no_panel_or_report_shows_a_value_in_the_other_unit(page, queue):
    """Each input gets digits that no answer is likely to have."""
    shares = [(spec, 0.01371 + 0.0013 * index) for index, spec in enumerate(proportions(page))]
    query = {spec.name: f"{share * (spec.hundred_percent or 1):g}" for spec, share in shares}
    linked = link.read(page.inputs, query)
    assert linked.problems == []
    setting = Setting(linked.inputs, queue, options=linked.options)
    shown = [words(view_of(page, panel, setting)) for panel in page.panels]
    written = report_html(page, linked, setting)
    shown.append(Markup(re.sub(r"<(pre|code|style|a)\b.*?</\1>", " ", written, flags=re.DOTALL)).striptags())
    for spec, share in shares:
        wrong = f"{share:g}" if spec.hundred_percent else f"{100 * share:g}%"
        assert [text for text in shown if wrong in text] == [], spec.name


def test_the_fitted_curve_is_told_as_it_must_be_typed():
    # Throughput at 1, 2, 4, 8 and 16 at once, with a contention of 0.1 and a coherency cost of 0.02.
    measured = ", ".join(
        f"{n} {100 * n / (1 + 0.1 * (n - 1) + 0.02 * n * (n - 1))}" for n in (1, 2, 4, 8, 16)
    )
    page = BY_MODEL["lps"]
    assert "contention 0.1 and coherency cost 0.02." in words(draw(page, "speed", measured=measured))
    assert [specs(page.inputs)[name].hundred_percent for name in ("usl_contention", "usl_coherency")] == [
        None
    ] * 2


def test_a_refusal_gives_a_share_in_percent():
    page = BY_MODEL["shared_server"]
    [problem] = link.read_on(page, {"p_below": "25"}).problems
    assert problem.endswith(
        "such as 0.25 for 25%. Showing “Share admitted below the threshold” = 100% instead."
    )
