"""The report: one HTML file that reads without scripts. Its first page is for someone who decides."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any, NamedTuple

from dash import html
from jinja2 import Environment, PackageLoader

from waitfront import Result, WaitfrontError, catalog
from waitfront.core import Spec, say, specs
from waitfront.figures.charts import Figure, rule
from waitfront.figures.scenarios import scenarios_figure
from waitfront.version import VERSION

from ...frame import link, url
from ...frame.controls import unit_sign
from ...frame.drawing import view_of
from ...frame.link import Link
from ...frame.markup import static
from ...frame.page import Chart, Content, Page, Setting, View
from ...frame.wording import aside, table
from ..traffic.source import NotReady
from . import code
from .choices import choices_table, price_line
from .profile import Advice, Review, assurance

USUAL_PANELS = ("scenarios",)
TEMPLATES = Environment(loader=PackageLoader("waitfront.dashboard", "features"), autoescape=True)
TEMPLATES.filters["static"] = static
CHART_WIDTH, _FIRST_CHART_HEIGHT, _CHART_HEIGHT = 780, 300, 440  # pixels; report.mjs has the same width


@dataclass(frozen=True)
class Report:
    html: str  # its n-th <img data-figure="HEIGHT"> is to show the n-th figure
    figures: list[Figure]


class Section(NamedTuple):
    title: str
    view: View


@dataclass(frozen=True)
class Findings:
    """What differs between a report on the sliders' traffic, on a log and on a forecast."""

    basis: str  # the data that it rests on
    advice: Sequence[Content]  # its sentences stand on the first page, and the rest after it
    price: Content
    chart: Chart | None
    advised: Any  # the page's inputs, with any recommendation applied
    sections: Sequence[Section]
    inputs: Content
    assumptions: Sequence[str]
    check: Section
    code: Mapping[str, str]
    record: Result | None  # the design or the plan that it tells of


def of_the_sliders(page: Page, review: Review, setting: Setting[Any]) -> Findings:
    advised = review.advice(setting.inputs)
    chosen = replace(setting, inputs=advised.inputs)
    check = view_of(page, review.check, replace(chosen, action="wait"))
    chart = advised.chart if isinstance(advised.chart, Chart) else _chart(review, advised, setting.inputs)
    verified = advised.record and assurance(review.model, review.to_design(setting.inputs))
    designs = [advised.record.result] if advised.record else []
    return Findings(
        f"{review.situation(setting.inputs)} These are estimates, and were not read from a file.",
        [*(advised.words if isinstance(advised.words, list) else [advised.words]), verified],
        price_line(review, advised.inputs),
        chart or next(iter(view_of(page, page.panels[0], chosen).charts), None),  # which shows the overload
        advised.inputs,
        [Section("The alternatives", View(choices_table(review, advised)))],
        inputs_table(page, review, advised.inputs),
        [say(each) for each in review.assumptions(advised.inputs)],
        Section("Does a simulation of the model agree?", View(check.lead, notes=check.notes)),
        code.spelt([*designs, *check.asked], page),
        next(iter(designs), None),
    )


def _chart(review: Review, advised: Advice, current: Any) -> Chart | None:
    """The recommendation and the current setting, on the curve of what else could be chosen."""
    frame = review.chart(advised.inputs) if advised.chart is None else advised.chart
    assert not isinstance(frame, Chart)
    shown = [] if review.is_same(current, advised.inputs) else [(0, "Today’s setting", current)]
    curves = []
    for slot, name, inputs in [(2, advised.label, advised.inputs), *shown]:
        with suppress(WaitfrontError):
            curves.append((slot, name, frame.curve(inputs)))
    figure = scenarios_figure(curves, frame.x, frame.y, frame.reach)
    for target in review.targets(advised.inputs):
        if target.metric.name in frame.measures:
            rule(figure, "xy"[frame.measures.index(target.metric.name)], target.bound)
    return Chart("choice", say(frame.for_a_decision), figure) if figure["data"] else None


def rendered(
    page: Page,
    review: Review,
    linked: Link,
    setting: Setting[Any],
    found: Findings,
    origin: str,
    also: Collection[str],
) -> Report:
    """`also` names the panels that the visitor chose."""
    [stress] = [view_of(page, panel, setting) for panel in page.panels if panel.name == "stress"]
    headlines = [part for part in found.advice if getattr(part, "className", None) == "sentence"]
    remarks = [part for part in found.advice if part not in headlines]
    sections = [
        Section("More about the recommendation", View(remarks, notes=stress.notes)),
        *found.sections,
        *_chosen(page, review, also, setting, found.advised),
    ]
    if unfinished := [view for view in (stress, *(each.view for each in sections)) if view.poll]:
        raise NotReady(unfinished[0])
    figures: list[Figure] = []

    def placed(chart: Chart, is_first: bool = False) -> int:
        """Add a chart to the report, and give its height. The template calls this for each in turn."""
        figures.append(chart.figure)
        return _FIRST_CHART_HEIGHT if is_first else chart.figure["layout"].get("height", _CHART_HEIGHT)

    text = TEMPLATES.get_template("review/report.html").render(
        title=say(review.question),
        made=f"Made by Waitfront {VERSION} ({page.name}), {datetime.now(UTC):%Y-%m-%d %H:%M} UTC.",
        problems=linked.problems,
        targets=[target.words() for target in review.targets(found.advised)],
        found=found,
        headlines=headlines,
        stress=stress.lead,
        sections=sections,
        placed=placed,
        link=address(origin, page, linked, tab="review"),
        advised_link=address(origin, page, replace(linked, inputs=found.advised), tab="review"),
    )
    return Report(text, figures)


def _chosen(
    page: Page, review: Review, names: Collection[str], setting: Setting[Any], advised: Any
) -> Iterator[Section]:
    """The review's own panels come first. Scenarios are left out while none is pinned."""
    for panel in sorted(page.panels, key=lambda panel: panel.tab != "review"):
        if panel.report and panel.name in names and (panel.name != "scenarios" or setting.pins):
            inputs = advised if panel.report == "recommended" else setting.inputs
            role = "today’s" if inputs == setting.inputs else "the recommended one"
            view = view_of(page, panel, replace(setting, inputs=inputs))
            about = aside(f"In this section, the setting is {role}: {review.policy(inputs)}.")
            yield Section(say(panel.title), replace(view, lead=[about, view.lead]))


def inputs_table(page: Page, review: Review, inputs: Any, left_out: Collection[str] = ()) -> Content:
    """The main inputs, the estimates, and any other that is not at its default."""
    estimates = catalog.MODELS[review.model].estimates(params := review.to_model(inputs))
    given = [review.page_names.get(name, name) for name in estimates if getattr(params, name)]
    shown, values = {*page.controls, *given, *url.changed(inputs)}, inputs.model_dump(mode="json")
    rows = [
        [[spec.title, html.Small(spec.description)], _with_its_unit(spec, values[name])]
        for name, spec in specs(page.inputs).items()
        if name in shown and name not in left_out
    ]
    return table(["Input", "Value"], rows)


def _with_its_unit(spec: Spec, value: Any) -> str:
    """A number gets the sign that stands beside its box. A word, such as "none", gets no sign."""
    words, sign = spec.in_words(value), say(unit_sign(spec.unit_in_a_box))
    if not sign or not words[-1:].isdigit():
        return words
    return f"{words}%" if sign == "%" else f"{words}\N{NO-BREAK SPACE}{sign}"


def address(origin: str, page: Page, linked: Link, **place: str) -> str:
    values = linked.inputs.model_dump(mode="json")
    main = {name: values[name] for name in page.controls}
    return origin + url.link(page.path, main | link.query_of(linked) | place)
