"""The report: one HTML file with no script. The browser turns its figures into SVG and puts them in."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from dash import html
from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from waitfront import trail
from waitfront.errors import WaitfrontError
from waitfront.fields import specs
from waitfront.figures.charts import Figure
from waitfront.results import Result
from waitfront.version import VERSION

from ...frame import link, names, url
from ...frame.drawing import plain, view_of
from ...frame.link import Link
from ...frame.page import Content, Page, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table, times_in
from ..traffic.command import KIND_OF_PANEL
from . import code
from .markup import static
from .panels import CHECK, SCENARIOS, WRONG_BY
from .profile import Recommendation, Review, input_in_words, meets, source

_TEMPLATES = Environment(loader=PackageLoader("waitfront.dashboard.features.review", "."), autoescape=True)
_INVITATION = re.compile(r"[;,] (?:click|drag|hover)\b[^.<]*| (?:Click|Drag|Hover)\b[^.<]*\.")


@dataclass(frozen=True)
class Report:
    html: str  # its n-th <img data-figure> is to show the n-th figure
    figures: list[Figure]


def advice(review: Review, linked: Link) -> Recommendation:
    """The page's recommendation; where it has none, the reason, and the setting as it stands."""
    with times_in(linked.options.time_unit):
        try:
            return review.recommend(linked.inputs)
        except WaitfrontError as refusal:
            words = [sentence("Nothing can be recommended at these inputs."), notice(refusal.message)]
            return Recommendation(words, linked.inputs, label="As it stands")


def write(
    page: Page,
    review: Review,
    linked: Link,
    setting: Setting[Any],
    check: View,
    origin: str,
    also: Collection[str] = (),
) -> Report:
    """`setting` is the one on the sliders, `check` the recommendation's simulation, `also` open panels."""
    with trail.recording() as searched:
        advised = advice(review, linked)
    chosen, phrases = replace(setting, inputs=advised.inputs), names.phrases(linked.options)
    panels = {panel.name: panel for panel in page.panels}
    figures: list[Figure] = []

    def told(content: Content) -> Markup:
        return static(names.in_content(plain(content), phrases))

    def section(title: str, view: View) -> dict[str, Any]:
        figures.extend(chart.figure for chart in view.charts)
        captions = [Markup(_INVITATION.sub("", static(chart.title))) for chart in view.charts]
        return {
            "title": told(title),
            "lead": static(view.lead),
            "charts": captions,
            "notes": static(view.notes),
        }

    sections = [section("The picture", View(charts=view_of(page.panels[0], chosen).charts))]
    sections.append(
        section(f"What if we are wrong by {linked.options.wrong_by:g}%?", view_of(panels[WRONG_BY], chosen))
    )
    if linked.pins:
        sections.append(section("The scenarios compared", view_of(panels[SCENARIOS], setting)))
    for panel in page.panels[1:]:
        if panel.folded and panel.name in also and panel.name not in (CHECK, SCENARIOS, WRONG_BY):
            # A log has been replayed under the policy on the sliders only.
            view = view_of(panel, setting if panel.name in KIND_OF_PANEL else chosen)
            sections += [section(panel.title, view)] if view.charts else []
    with trail.recording() as checked:
        outcome = review.outcome(advised.inputs)
        view_of(panels[CHECK], chosen)
    asked = [question for question in searched if question.method == "design"] + checked
    with times_in(linked.options.time_unit):
        targets = [target.words() for target in review.targets(advised.inputs)]
        text = _TEMPLATES.get_template("report.html").render(
            page=page,
            intro=told(page.intro),
            made=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
            version=VERSION,
            problems=linked.problems,
            targets=told("; ".join(targets)),
            recommendation=told(advised.words),
            alternatives=told(_alternatives(review, advised, outcome)),
            sections=sections,
            inputs=told(_inputs(page, review, advised.inputs)),
            assumptions=[told(each) for each in review.assumptions(advised.inputs)],
            verdict=static(check.notes),
            code=code.spelt(asked, page),
            link=_address(origin, page, linked),
            advised_link=_address(origin, page, replace(linked, inputs=advised.inputs)),
        )
    return Report(text, figures)


def _alternatives(review: Review, advised: Recommendation, outcome: Result | WaitfrontError) -> Content:
    measures, targets = review.measures(advised.inputs), review.targets(advised.inputs)
    rows = []
    for name, inputs in [(strong(advised.label, "ink"), advised.inputs), *advised.alternatives]:
        found = review.outcome(inputs)
        rows.append(
            [name, *(each.cell(found) for each in measures), *[meets(targets, found)] * bool(targets)]
        )
    head = ["Choice", *(each.label for each in measures), *["Meets the target"] * bool(targets)]
    basis = aside(f"These numbers come from {source(outcome)}.") if isinstance(outcome, Result) else None
    return [table(head, rows), basis]


def _inputs(page: Page, review: Review, inputs: Any) -> Content:
    """The main inputs, the estimates, and any other that is not at its default."""
    shown, values = (
        {*page.controls, *review.uncertain(inputs), *url.changed(inputs)},
        inputs.model_dump(mode="json"),
    )
    rows = [
        [[spec.title, html.Small(spec.description)], names.Verbatim(input_in_words(spec, values[name]))]
        for name, spec in specs(page.inputs).items()
        if name in shown
    ]
    return table(["Input", "Value"], rows)


def _address(origin: str, page: Page, linked: Link) -> str:
    values = linked.inputs.model_dump(mode="json")
    main = {name: values[name] for name in page.controls}
    return origin + url.link(page.path, main | link.query_of(linked))
