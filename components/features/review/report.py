"""The report: one HTML file with no script. The browser turns its figures into SVG and puts them in."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from dash import html
from jinja2 import Environment, PackageLoader

from waitfront import catalog
from waitfront.core.errors import WaitfrontError
from waitfront.core.fields import specs
from waitfront.core.words import say
from waitfront.figures.charts import Figure
from waitfront.version import VERSION

from ...frame import link, url
from ...frame.drawing import view_of
from ...frame.link import Link
from ...frame.page import Chart, Content, Page, Setting, View
from ...frame.wording import notice, sentence, table
from . import code, summary
from .markup import static
from .profile import Advice, Review
from .sections import Section, Subject, chosen_sections
from .summary import Summary

USUAL_PANELS = ("wrong-by", "scenarios")

_TEMPLATES = Environment(loader=PackageLoader("waitfront.dashboard.features.review", "."), autoescape=True)
_FIRST_CHART_HEIGHT, _CHART_HEIGHT = 260, 440


@dataclass(frozen=True)
class Report:
    html: str  # its n-th <img data-figure="HEIGHT"> is to show the n-th figure
    figures: list[Figure]


@dataclass(frozen=True)
class Appendix:
    about: Subject
    inputs: Content
    assumptions: Sequence[str]
    verdict_title: str
    verdict: Content
    code: Mapping[str, str]


@dataclass(frozen=True)
class Parts:
    first: Summary
    sections: Sequence[Section]
    appendix: Appendix


def advice(review: Review, inputs: Any) -> Advice:
    """The page's recommendation; where it has none, the reason, and the setting as it stands."""
    try:
        return review.recommend(inputs)
    except WaitfrontError as refusal:
        words = [sentence("Nothing can be recommended at these inputs."), notice(refusal.message)]
        return Advice(words, inputs, label="As it stands")


def of_the_sliders(
    page: Page, review: Review, setting: Setting[Any], check: View, also: Collection[str]
) -> Parts:
    """`check` is the recommendation's simulation, and `also` names the panels that the visitor chose."""
    advised = advice(review, setting.inputs)
    chosen = replace(setting, inputs=advised.inputs)
    current = Subject("current", review.policy(setting.inputs), setting)
    about = Subject("recommended", review.policy(advised.inputs), chosen) if advised.record else current
    designs = [advised.record.result] if advised.record else []
    appendix = Appendix(
        about,
        inputs_table(page, review, advised.inputs),
        [say(each) for each in review.assumptions(advised.inputs)],
        "Does a simulation of the model agree?",
        check.notes,
        code.spelt([*designs, *view_of(page, review.check, chosen).asked], page),
    )
    first = summary.by_model(review, setting, advised, check)
    if not first.chart:  # the answer's own then shows the overload
        first = replace(first, chart=next(iter(view_of(page, page.panels[0], chosen).charts), None))
    return Parts(first, chosen_sections(page, also, about, current), appendix)


def rendered(page: Page, review: Review, linked: Link, origin: str, parts: Parts) -> Report:
    first, sections, appendix = parts.first, parts.sections, parts.appendix
    figures: list[Figure] = []

    def placed(chart: Chart, height: int) -> dict[str, Any]:
        figures.append(chart.figure)
        return {"caption": static(chart.title), "height": height}

    lead_chart = first.chart and placed(first.chart, _FIRST_CHART_HEIGHT)
    text = _TEMPLATES.get_template("report.html").render(
        page=page,
        title=say(review.question),
        made=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        version=VERSION,
        problems=linked.problems,
        first={name: static(part) for name, part in vars(first).items() if name != "chart"},
        lead_chart=lead_chart,
        sections=[
            {
                "title": each.title,
                "about": each.about,
                "lead": static(each.view.lead),
                "charts": [
                    placed(chart, chart.figure["layout"].get("height", _CHART_HEIGHT))
                    for chart in each.view.charts
                ],
                "notes": static(each.view.notes),
            }
            for each in sections
        ],
        appendix=appendix,
        static=static,
        link=_address(origin, page, linked),
        advised_link=_address(origin, page, replace(linked, inputs=appendix.about.setting.inputs)),
    )
    return Report(text, figures)


def inputs_table(page: Page, review: Review, inputs: Any, left_out: Collection[str] = ()) -> Content:
    """The main inputs, the estimates, and any other that is not at its default."""
    estimates = catalog.MODELS[review.model].estimates(params := review.to_model(inputs))
    given = [review.page_names.get(name, name) for name in estimates if getattr(params, name)]
    shown, values = {*page.controls, *given, *url.changed(inputs)}, inputs.model_dump(mode="json")
    rows = [
        [[spec.title, html.Small(spec.description)], spec.in_words(values[name])]
        for name, spec in specs(page.inputs).items()
        if name in shown and name not in left_out
    ]
    return table(["Input", "Value"], rows)


def _address(origin: str, page: Page, linked: Link) -> str:
    values = linked.inputs.model_dump(mode="json")
    main = {name: values[name] for name in page.controls}
    return origin + url.link(page.path, main | link.query_of(linked))
