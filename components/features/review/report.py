"""The report: one HTML file with no script. The browser turns its figures into SVG and puts them in."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any

from dash import html
from jinja2 import Environment, PackageLoader
from markupsafe import Markup

from waitfront import catalog
from waitfront.errors import WaitfrontError
from waitfront.fields import specs
from waitfront.figures.charts import Figure
from waitfront.results import Result
from waitfront.version import VERSION
from waitfront.words import say, speaking

from ...frame import link, url
from ...frame.drawing import view_of
from ...frame.labels import labelled
from ...frame.link import Link
from ...frame.page import Content, Page, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table
from . import code
from .markup import static
from .panels import scenarios_panel, sensitivity_panel
from .profile import Recommendation, Review, meets, source

_TEMPLATES = Environment(loader=PackageLoader("waitfront.dashboard.features.review", "."), autoescape=True)
_INVITATION = re.compile(r"[;,] (?:click|drag|hover)\b[^.<]*| (?:Click|Drag|Hover)\b[^.<]*\.")


@dataclass(frozen=True)
class Report:
    html: str  # its n-th <img data-figure> is to show the n-th figure
    figures: list[Figure]


def advice(page: Page, review: Review, linked: Link) -> Recommendation:
    """The page's recommendation; where it has none, the reason, and the setting as it stands."""
    with speaking(page.vocabulary(linked.options)):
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
    advised = advice(page, review, linked)
    chosen = replace(setting, inputs=advised.inputs)
    figures: list[Figure] = []

    def section(title: str, view: View) -> dict[str, Any]:
        figures.extend(chart.figure for chart in view.charts)
        captions = [Markup(_INVITATION.sub("", static(chart.title))) for chart in view.charts]
        return {
            "title": title,
            "lead": static(view.lead),
            "charts": captions,
            "notes": static(view.notes),
        }

    wrong_by = f"What if we are wrong by {linked.options.wrong_by:g}%?"
    with speaking(page.vocabulary(linked.options)):
        sections = [section("The picture", View(charts=view_of(page, page.panels[0], chosen).charts))]
        sections.append(section(wrong_by, view_of(page, sensitivity_panel(review), chosen)))
        if linked.pins:
            sections.append(
                section("The scenarios compared", view_of(page, scenarios_panel(review), setting))
            )
        for panel in page.panels:
            if panel.report and panel.name in also:
                view = view_of(page, panel, chosen if panel.report == "recommended" else setting)
                sections += [section(say(panel.title), view)] if view.charts else []
        outcome = review.outcome(advised.inputs)
        asked = [*advised.asked, *view_of(page, review.check, chosen).asked]
        targets = [target.words() for target in review.targets(advised.inputs)]
        text = _TEMPLATES.get_template("report.html").render(
            page=page,
            intro=say(page.intro) if isinstance(page.intro, str) else static(page.intro),
            made=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
            version=VERSION,
            problems=labelled(page, linked.problems),
            targets=static("; ".join(targets)),
            recommendation=static(labelled(page, advised.words)),
            alternatives=static(labelled(page, _alternatives(review, advised, outcome))),
            sections=sections,
            inputs=static(_inputs(page, review, advised.inputs)),
            assumptions=[static(labelled(page, each)) for each in review.assumptions(advised.inputs)],
            verdict=static(check.notes),
            code=code.spelt(asked, page),
            link=_address(origin, page, linked),
            advised_link=_address(origin, page, replace(linked, inputs=advised.inputs)),
        )
    return Report(text, figures)


def _alternatives(review: Review, advised: Recommendation, outcome: Result | WaitfrontError) -> Content:
    metrics, targets = review.metrics(advised.inputs), review.targets(advised.inputs)
    rows = []
    for name, inputs in [(strong(advised.label, "ink"), advised.inputs), *advised.alternatives]:
        found = review.outcome(inputs)
        rows.append([name, *(each.cell(found) for each in metrics), *[meets(targets, found)] * bool(targets)])
    head = ["Choice", *(each.label for each in metrics), *["Meets the target"] * bool(targets)]
    basis = aside(f"These numbers come from {source(outcome)}.") if isinstance(outcome, Result) else None
    return [table(head, rows), basis]


def _inputs(page: Page, review: Review, inputs: Any) -> Content:
    """The main inputs, the estimates, and any other that is not at its default."""
    estimates = catalog.MODELS[review.model].estimates(params := review.to_model(inputs))
    given = [review.page_names.get(name, name) for name in estimates if getattr(params, name)]
    shown, values = {*page.controls, *given, *url.changed(inputs)}, inputs.model_dump(mode="json")
    rows = [
        [[spec.title, html.Small(labelled(page, spec.description))], spec.in_words(values[name])]
        for name, spec in specs(page.inputs).items()
        if name in shown
    ]
    return table(["Input", "Value"], rows)


def _address(origin: str, page: Page, linked: Link) -> str:
    values = linked.inputs.model_dump(mode="json")
    main = {name: values[name] for name in page.controls}
    return origin + url.link(page.path, main | link.query_of(linked))
