"""The panel that takes a log of jobs, measures it, and offers its values to the sliders."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from dash import html

from waitfront.errors import Invalid, WaitfrontError
from waitfront.figures.charts import Figure
from waitfront.jobs.files import Traffic
from waitfront.params import Params
from waitfront.readers.options import AUTO, FitOptions
from waitfront.studies.fit import Fit, Measured, fit
from waitfront.words import number

from ...frame.controls import data, set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table
from . import form
from .command import command
from .figures import rate_figure, size_figure
from .opened import Opened, kept_keys, open_upload

_BUSIEST = {
    "none": "Whole log",
    "86400": "Day",
    "3600": "Hour",
    "900": "15 minutes",
    "300": "5 minutes",
    "60": "Minute",
}


@dataclass(frozen=True)
class Summary:
    """A fit that keeps only its first and last job, so that many can be cached."""

    fit: Fit
    rate_figure: Figure
    size_figure: Figure


def summary(opened: Opened) -> Summary:
    assert opened.traffic
    return _summary(opened.traffic, opened.options.to(FitOptions))


@lru_cache(maxsize=128)
def _summary(traffic: Traffic, options: FitOptions) -> Summary:
    whole = traffic.load()
    fitted = fit(whole, options)
    log, ends = fitted.log, [0, -1]
    light = replace(log, arrivals=log.arrivals[ends], sizes=log.sizes[ends], classes=log.classes[ends])
    return Summary(replace(fitted, log=light), rate_figure(whole, fitted), size_figure(fitted))


def log_panel(model: str, inputs: type[Params], sliders: Callable[[Fit], Mapping[str, Any]]) -> Panel:
    """`sliders` gives the page's inputs for a measured log, with times in seconds."""
    has_eager = model == "shared_server"

    def draw(setting: Setting[Any]) -> View:
        opened = open_upload("log", setting.kept)
        if opened.traffic is None:
            return form.unread(opened)
        zone = form.drop_zone("log", opened.names)
        try:
            found = summary(opened)
        except WaitfrontError as refusal:
            opened.error = refusal.to_dict()["error"]
            window = _window(opened, [], opened.options.eager_class != AUTO)
            return View([zone, form.refusal(refusal.message)], notes=[window, form.how_it_was_read(opened)])
        fitted = found.fit
        lead = [
            zone,
            *_in_a_sentence(fitted),
            _offer(inputs, sliders(fitted), names_unit=model != "erlang"),
            _measures(fitted, has_eager),
            *form.remarks(opened),
            *_verdict(model, fitted),
        ]
        shown = [
            Chart("log-rate", "The rate over time; the model takes it to be steady.", found.rate_figure),
            Chart("log-sizes", "Job sizes, beside laws with the same mean and SCV.", found.size_figure),
        ]
        return View(
            lead, shown, [_window(opened, list(fitted.classes), has_eager), form.how_it_was_read(opened)]
        )

    intro = (
        "Bring a log with one row for each job: when it arrived, its size (or the start and end of its "
        "service) and, if you like, its class."
    )
    return Panel(
        "log",
        "What does my own log say?",
        draw,
        intro,
        reads=(),
        keeps=kept_keys("log"),
        tab="data",
        report="sliders",
        command=lambda page, setting: command(page, "log", setting),
        folded=True,
    )


def _in_a_sentence(fitted: Fit) -> list[html.P]:
    overall, log = fitted.overall, fitted.log
    first, last = map(log.timeline.label, log.arrivals[[0, -1]].tolist())
    last = last[11:] if log.timeline.calendar == "dated" and first[:10] == last[:10] else last
    answer = sentence(
        f"{overall.rows:,} jobs arrived at ",
        strong(number(overall.arrival_rate)),
        " a second, each bringing ",
        strong(f"{number(overall.mean_service)} s"),
        " of work: a load of ",
        strong(number(overall.load)),
        ".",
    )
    return [answer, aside(f"Measured from {first} to {last}.")]


def _verdict(model: str, fitted: Fit) -> list[Content]:
    warnings = list(fitted.warnings)
    if model != "lps":
        assumed = fitted.classes.values() if model == "shared_server" else [fitted.overall]
        scv = max((each.service_scv for each in assumed), key=lambda scv: abs(scv - 1))
        if abs(scv - 1) > 0.5:
            warnings.append(
                f"This page’s model assumes exponential sizes, of SCV 1, but the log has {scv:.2f}. "
                f"Real delays will be {'longer' if scv > 1 else 'shorter'} than it says; try a replay."
            )
    fits = html.P("No bursts or drift were found: the model should fit.", className="verdict agrees")
    return list(map(notice, warnings)) or [fits]


def _offer(inputs: type[Params], values: Mapping[str, Any], names_unit: bool) -> Content:
    """`names_unit`: the page has no fixed unit of time, and must now say seconds."""
    rounded = {
        name: float(f"{value:.5g}") if isinstance(value, float) else value for name, value in values.items()
    }
    try:
        inputs.model_validate(rounded)
    except Invalid as refusal:
        return notice(f"This log is beyond the sliders; check the unit of its sizes. {refusal.message}")
    button = set_button("Set the sliders from this log", rounded | ({"time_unit": "s"} if names_unit else {}))
    return html.Div(button, className="buttons offer", **data(live=""))


def _measures(fitted: Fit, has_eager: bool) -> html.Div:
    def row(name: str, each: Measured) -> list[str]:
        values = (each.arrival_rate, each.mean_service, each.load, each.arrival_scv, each.service_scv)
        return [name, f"{each.rows:,}", *(number(round(value, 12), 3) for value in values)]

    def role(name: str) -> str:
        return "" if not has_eager else " (eager)" if name == fitted.eager_class else " (tolerant)"

    rows = [row(name + role(name), each) for name, each in fitted.classes.items()]
    head = ["Class", "Jobs", "Arrivals a second", "Mean size (s)", "Load", "SCV of gaps", "SCV of sizes"]
    return table(head, rows + [row("All jobs", fitted.overall)] * (len(rows) > 1))


def _window(opened: Opened, classes: list[str], has_eager: bool) -> html.Div:
    choices = {"busiest": _BUSIEST, "eager_class": {AUTO: "Automatic", **{name: name for name in classes}}}
    names = ("busiest", "since", "until", *("eager_class",) * has_eager)
    hint = aside(
        "From and Until take a time such as 09:30 or 2026-03-16 09:30, or seconds after the first arrival."
    )
    return html.Div(
        [html.H3("Which part to measure"), form.fields(opened, names, choices), hint], **data(live="")
    )
