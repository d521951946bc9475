"""The report: one HTML file with no script. The browser turns its figures into SVG and puts them in."""

import re
from collections.abc import Collection, Mapping, Sequence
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
from waitfront.studies.log_words import in_seconds, targets_of
from waitfront.version import VERSION
from waitfront.words import say, speaking

from ...frame import link, url
from ...frame.drawing import view_of
from ...frame.labels import labelled
from ...frame.link import Link
from ...frame.page import Content, Page, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table
from ..traffic import findings
from ..traffic.command import command
from ..traffic.design import adopted
from . import code, from_log
from .markup import static
from .panels import scenarios_panel, sensitivity_panel
from .profile import Recommendation, Review, meets, source

Section = tuple[str, View]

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
    wrong_by = f"What if we are wrong by {linked.options.wrong_by:g}%?"
    with speaking(page.vocabulary(linked.options)):
        sections = [
            ("The picture", View(charts=view_of(page, page.panels[0], chosen).charts)),
            (wrong_by, view_of(page, sensitivity_panel(review), chosen)),
        ]
        if linked.pins:
            sections.append(("The scenarios compared", view_of(page, scenarios_panel(review), setting)))
        asked = [*advised.asked, *view_of(page, review.check, chosen).asked]
        return _rendered(
            page,
            linked,
            origin,
            advised.inputs,
            sections + _opened(page, also, setting, chosen),
            targets="; ".join(target.words() for target in review.targets(advised.inputs)),
            recommendation=advised.words,
            alternatives=_alternatives(review, advised, review.outcome(advised.inputs)),
            inputs=_inputs(page, review, advised.inputs),
            assumptions=review.assumptions(advised.inputs),
            verdict=("Does a simulation of the model agree?", check.notes),
            code=code.spelt(asked, page),
        )


def write_from_log(
    page: Page,
    review: Review,
    linked: Link,
    setting: Setting[Any],
    found: Result,
    origin: str,
    also: Collection[str] = (),
) -> Report:
    """The same where the replays of a log decide. Of the model's own panels it takes only the scenarios."""
    with speaking(page.vocabulary(linked.options)):
        of_files = [
            panel.name for panel in page.panels if panel.tab == "data" and panel.name in {"log", *also}
        ]
        sections = from_log.sections(found) + _opened(page, of_files, setting, setting)
        if linked.pins:
            scenarios = view_of(page, scenarios_panel(review), setting)
            sections.append(("The scenarios compared, by the model", scenarios))
        is_design = found.method == "design"
        with in_seconds():
            targets = "; ".join(target.words() for target in targets_of(found))
        return _rendered(
            page,
            linked,
            origin,
            linked.inputs.replace(**adopted(found)),
            sections,
            targets=targets,
            recommendation=from_log.recommendation(found),
            alternatives=findings.alternatives(found) if is_design else None,
            inputs=from_log.inputs(found),
            assumptions=from_log.assumptions(),
            verdict=("The model, as a second opinion", findings.second_opinion(found)),
            code=command(page, "log-design" if is_design else "replay", setting),
        )


def _opened(page: Page, names: Collection[str], setting: Setting[Any], chosen: Setting[Any]) -> list[Section]:
    """Those of these panels that belong in a report and have a chart."""
    views = [
        (say(panel.title), view_of(page, panel, chosen if panel.report == "recommended" else setting))
        for panel in page.panels
        if panel.report and panel.name in names
    ]
    return [(title, view) for title, view in views if view.charts]


def _rendered(
    page: Page,
    linked: Link,
    origin: str,
    advised: Any,
    sections: Sequence[Section],
    *,
    assumptions: Sequence[str],
    verdict: tuple[str, Content],
    code: Mapping[str, str],
    **parts: Content,
) -> Report:
    """`advised` are the page's inputs with the recommendation applied."""
    text = _TEMPLATES.get_template("report.html").render(
        page=page,
        intro=say(page.intro) if isinstance(page.intro, str) else static(page.intro),
        made=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
        version=VERSION,
        problems=labelled(page, linked.problems),
        sections=[
            {
                "title": title,
                "lead": static(view.lead),
                "charts": [Markup(_INVITATION.sub("", static(chart.title))) for chart in view.charts],
                "notes": static(view.notes),
            }
            for title, view in sections
        ],
        assumptions=[static(labelled(page, each)) for each in assumptions],
        verdict_title=verdict[0],
        verdict=static(verdict[1]),
        code=code,
        link=_address(origin, page, linked),
        advised_link=_address(origin, page, replace(linked, inputs=advised)),
        **{name: static(labelled(page, part)) for name, part in parts.items()},
    )
    return Report(text, [chart.figure for _, view in sections for chart in view.charts])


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
