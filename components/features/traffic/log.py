"""The panel that takes a log of jobs, measures it, and offers its values to the sliders."""

from collections.abc import Callable, Mapping
from typing import Any

from dash import html

from waitfront.core import Invalid, Params, current_vocabulary, number, percent, rounded, say
from waitfront.figures.traffic import Overview, rate_figure, size_figure
from waitfront.readers.options import AUTO
from waitfront.studies.replay import REPLAYS

from ...frame.controls import data, set_button
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table
from . import form
from .command import file_panel
from .log_case import in_page_unit, measure
from .opened import Opened, open_upload

_BUSIEST = {
    "none": "Whole log",
    "86400": "Day",
    "3600": "Hour",
    "900": "15 minutes",
    "300": "5 minutes",
    "60": "Minute",
}
_MEASURES = {
    "arrival_rate": "Arrivals a second",
    "mean_service": "Average size (s)",
    "load": "Load",
    "arrival_scv": "Variability of arrivals",
    "service_scv": "Variability of sizes",
}


def log_panel(
    model: str, inputs: type[Params], sliders: Callable[[dict[str, float]], Mapping[str, Any]] = dict
) -> Panel:
    """`sliders` turns the model's measured inputs into the page's."""
    has_eager = REPLAYS[model].has_classes
    class_fields = ["eager_class"] * has_eager + ["urgent_class"] * ("urgent_share" in inputs.model_fields)

    def offered(log: Overview) -> dict[str, Any]:
        """A class that the log lacks is set to 0. The page keeps its unit, for its pins and targets."""
        absent = {"eager_load": 0.0, "tolerant_arrival_rate": 0.0} if has_eager else {}
        from_log = {"patience": log["mean_patience"]} if log.get("mean_patience") else {}
        from_log = {name: value for name, value in from_log.items() if name in inputs.model_fields}
        return in_page_unit({**sliders(absent | log["inputs"][model]), **from_log}, inputs)

    def draw(setting: Setting[Any]) -> View:
        opened = open_upload("log", setting.kept)
        if opened.traffic is None:
            return form.unread(opened)
        zone, run = form.drop_zone("log", opened.names), measure(opened)
        if (log := run.answer) is None:
            opened.error = run.error
            window = _window(
                opened, [], sorted(opened.options.model_fields_set & {"eager_class", "urgent_class"})
            )
            return form.unanswered("Measuring", run, zone, notes=[window, form.how_it_was_read(opened)])
        lead = [
            zone,
            *_in_a_sentence(log),
            aside(opened.reading.summary),
            _offer(inputs, offered(log)),
            _measures(log, has_eager),
            *form.remarks(opened),
            *_verdict(model, log, is_plain=not opened.reading.notes),
        ]
        shown = [
            Chart("log-rate", "The rate over time. The model assumes that it is steady.", rate_figure(log)),
            Chart("log-sizes", "Job sizes, beside standard distributions that fit them.", size_figure(log)),
        ]
        return View(
            lead, shown, [_window(opened, list(log["classes"]), class_fields), form.how_it_was_read(opened)]
        )

    intro = (
        "Bring a log with one row for each job: when it arrived, its size (or the start and end of its "
        "service) and, if you like, its class."
    )
    return file_panel("log", "What does my own log say?", draw, intro, reads=())


def _in_a_sentence(log: Overview) -> list[html.P]:
    first, last = log["first_arrival"], log["last_arrival"]
    last = last[11:] if log["timeline"]["calendar"] == "dated" and first[:10] == last[:10] else last
    answer = sentence(
        f"{log['rows']:,} jobs arrived at ",
        strong(number(log["arrival_rate"])),
        " a second, each bringing ",
        strong(f"{number(log['mean_service'])} s"),
        " of work: a load of ",
        strong(number(log["load"])),
        ".",
    )
    return [answer, aside(f"Measured from {first} to {last}.{_giving_up(log)}")]


def _giving_up(log: Overview) -> str:
    if not log.get("abandon_probability"):
        return ""
    patience = (
        f", which means an average patience of {number(log['mean_patience'])} s"
        if "mean_patience" in log
        else ""
    )
    return f" {percent(log['abandon_probability'])} left without being served{patience}."


def _verdict(model: str, log: Overview, is_plain: bool) -> list[Content]:
    """`is_plain`: nothing was assumed or left out in reading the log, so the page can vouch for it."""
    warnings = list(log["warnings"])
    if log["arrival_scv"] < 0.5:
        warnings.append(
            f"The arrivals are far more even than random ones: their gaps have an SCV of "
            f"{log['arrival_scv']:.2f}, not 1. Check that the time column is the clock, and trust a replay."
        )
    if "service_scv" not in log["inputs"][model]:
        assumed = log["classes"].values() if REPLAYS[model].has_classes else [log]
        scv = max((each["service_scv"] for each in assumed), key=lambda scv: abs(scv - 1))
        if abs(scv - 1) > 0.5:
            warnings.append(
                f"This page’s model assumes that sizes have a variability of 1, but the log has {scv:.2f}. "
                f"Real delays will be {'longer' if scv > 1 else 'shorter'} than it says; try a replay."
            )
    fits = html.P("No bursts or drift were found: the model should fit.", className="verdict agrees")
    return list(map(notice, warnings)) or ([fits] if is_plain else [])


def _offer(inputs: type[Params], values: Mapping[str, Any]) -> Content:
    """A page that has no unit of time yet must now say seconds."""
    offered = {name: rounded(value, 5) for name, value in values.items()}
    try:
        inputs.model_validate(offered)
    except Invalid as refusal:
        return notice(f"This log is beyond the sliders; check the unit of its sizes. {refusal.message}")
    offered |= {"source": "sliders"} | ({} if current_vocabulary().time_unit else {"time_unit": "s"})
    button = set_button("Set the sliders from this log", offered, is_own_data=True)
    return html.Div(button, className="buttons offer", **data(live=""))


def _measures(log: Overview, has_eager: bool) -> html.Div:
    def row(name: str, each: Overview) -> list[str]:
        return [name, f"{each['rows']:,}", *(number(round(each[key], 12), 3) for key in _MEASURES)]

    def role(name: str) -> str:
        return say(" ({eager})" if name == log["eager_class"] else " ({tolerant})") * has_eager

    rows = [row(name + role(name), each) for name, each in log["classes"].items()]
    return table(["Class", "Jobs", *_MEASURES.values()], rows + [row("All jobs", log)] * (len(rows) > 1))


def _window(opened: Opened, classes: list[str], class_fields: list[str]) -> html.Div:
    named = {name: name for name in classes}
    choices = {
        "busiest": _BUSIEST,
        "eager_class": {AUTO: "Automatic", **named},
        "urgent_class": {"none": "None", **named},
    }
    names = ("busiest", "since", "until", *class_fields)
    hint = aside(
        "From and Until take a time such as 09:30 or 2026-03-16 09:30, or seconds after the first arrival."
    )
    return html.Div(
        [html.H3("Which part to measure"), form.fields(opened, names, choices), hint], **data(live="")
    )
