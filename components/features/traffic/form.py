"""What both kinds of upload show: the drop zone, the first rows, and the fields that correct a guess."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import html

from waitfront.core import to_text
from waitfront.jobs.queue import Status
from waitfront.jobs.uploads import LIFETIME_SECONDS
from waitfront.readers.options import AUTO
from waitfront.readers.source import MOST_BYTES, MOST_FILES

from ...frame.controls import data
from ...frame.page import Content, View
from ...frame.wording import aside, fold, notice
from .opened import Kind, Opened

_SAMPLE = {"log": "jobs.csv", "forecast": "forecast.csv"}
_USUAL = {
    "log": ("time_column", "size_column", "size_scale", "class_column"),
    "forecast": ("time_column", "calls_column", "handling_column", "mean_service"),
}
_RARE = {
    "log": (
        *("start_column", "end_column", "outcome_column", "wait_column", "nothing_waited"),
        *("plus_column", "plus_scale", "exact_times", "format"),
    ),
    "forecast": ("handling_scale", "interval"),
}
_ANY_FILE = ("where", "separator", "date_column", "date_order", "decimal", "time_unit", "skip_bad_rows")
_EXPORTS = ", or as a web server, a proxy, a load tester, Slurm or Asterisk wrote it"
_MOST_SHOWN_COLUMNS = 12


def drop_zone(kind: Kind, names: Sequence[str] = ()) -> html.Div:
    """assets/features/traffic/uploads.mjs adds the file input and the progress bar."""
    about = {"kind": kind, "mostBytes": MOST_BYTES, "mostFiles": MOST_FILES if kind == "log" else 1}
    if names:
        parts = [html.Strong(", ".join(names)), html.Button("Remove", **data(forget=kind))]
        parts += [html.Span(className="picker", **data(mount="roster"))] if kind == "forecast" else []
    else:
        parts = [
            html.Button("Try the sample", **data(sample=_SAMPLE[kind])),
            *[html.Button("Try a bursty sample", **data(sample="requests.csv"))] * (kind == "log"),
            html.A("Download the sample", href=f"/samples/{_SAMPLE[kind]}"),
            aside(
                f"Or drop {'a file, or one for each class,' if kind == 'log' else 'a file'} here: CSV, xlsx, "
                f"JSON Lines or Parquet{_EXPORTS * (kind == 'log')}, "
                f"up to {MOST_BYTES // 10**6} MB. Only this tab can see it, and the server "
                f"deletes it after {LIFETIME_SECONDS // 3600} hours."
            ),
        ]
    picker = html.Span(className="picker", **data(mount="picker"))
    return html.Div(
        [picker, *parts], className="drop-zone" + " empty" * (not names), **data(upload=json.dumps(about))
    )


def unread(opened: Opened) -> View:
    """The view of an upload that is missing, being read, or refused."""
    if opened.progress is not None:
        return View(working(f"Reading {', '.join(opened.names)}", opened.progress), poll=True)
    lead = [drop_zone(opened.kind, opened.names), refusal(opened.error["message"]) if opened.error else None]
    lead.append(_choice(opened))
    return View(lead, notes=how_it_was_read(opened) if opened.names else None)


def _choice(opened: Opened) -> html.Div | None:
    """A button for each way to settle the question that a refusal asks."""
    blamed = (opened.error or {}).get("fields", ())
    offers = opened.reading.offers
    if "nothing_waited" in blamed:
        offers = [("nothing_waited", "true", "Nothing waited")]
    buttons = [choice_button(label, opened.kind, option, value) for option, value, label in offers]
    if opened.reading.is_forecast and len(opened.ids) == 1:
        buttons = [html.Button("Plan it as a forecast", className="primary", **data(replan=""))]
    if not buttons:
        return None
    title = f"{opened.specs[offers[0][0]].title}:" if opened.reading.offers else None
    return html.Div([html.Strong(title), *buttons], className="buttons choice", role="group", **data(live=""))


def choice_button(label: str, kind: Kind, option: str, value: str) -> html.Button:
    """A button that sets one of the options for reading the file."""
    return html.Button(label, **data(choose=json.dumps([kind, option, value])))


def unanswered(doing: str, run: Status, *lead: Content, notes: Content = None) -> View:
    """The view of a study that is under way, or was refused."""
    if run.error:
        return View([*lead, refusal(run.error["message"])], notes=notes)
    return View(working(doing, run.progress), poll=True)


def working(doing: str, share: float) -> html.P:
    """The frame adds the progress bar and its Cancel."""
    return aside(f"{doing}, {share:.0%}")


def refusal(message: str) -> html.P:
    return notice(without_flags(message))


def without_flags(message: str) -> str:
    return re.sub(r"” \(--[a-z-]+\)", "”", message)


def remarks(opened: Opened) -> list[Content]:
    """Whatever was left out or assumed, and any field that could not be used."""
    return [refusal(text) for text in (*opened.problems, *opened.reading.notes)]


def how_it_was_read(opened: Opened) -> html.Div:
    """The file's first rows and the options for reading it. A report leaves these out."""
    reading = opened.reading
    sheet = ("sheet",) if len(reading.sheets) > 1 or opened.options.sheet != AUTO else ()
    rare = (*_RARE[opened.kind], *_ANY_FILE)
    in_play = {*reading.columns, *opened.options.model_fields_set, *(opened.error or {}).get("fields", ())}
    usual = (*sheet, *_USUAL[opened.kind], *(name for name in rare if name in in_play))
    others = fields(opened, (name for name in rare if name not in in_play))
    parts = [
        html.H3("How the file was read"),
        *(remarks(opened) if opened.error else ()),
        _first_rows(opened) if reading.names else None,
        fields(opened, usual),
        fold("More ways to read it", others),
    ]
    return html.Div(parts, **data(live=""))


def fields(opened: Opened, names: Iterable[str], choices: Mapping[str, Mapping[str, str]] = {}) -> html.Div:
    """Like `controls`, but kept by the browser's tab: they mean nothing without the file."""
    shown = []
    for name in names:
        spec = opened.specs[name]
        described: dict[str, Any] = {
            "kind": opened.kind,
            "name": name,
            "title": spec.title,
            "value": to_text(getattr(opened.options, name)),
            "default": to_text(spec.default),
            "choices": list((choices.get(name) or _choices(opened, name)).items()),
            "blamed": name in (opened.error or {}).get("fields", ()),
        }
        parts = [
            html.Span(spec.title, className="control-name", title=spec.description),
            html.Div(className="widgets", **data(mount="field", field=json.dumps(described))),
        ]
        shown.append(html.Div(parts, className="control upload-field"))
    return html.Div(shown, className="controls")


def _choices(opened: Opened, name: str) -> dict[str, str]:
    spec, reading = opened.specs[name], opened.reading
    if name == "sheet":
        return {AUTO: "Automatic", **{sheet: sheet for sheet in sorted(reading.sheets)}}
    if not name.endswith("_column"):
        return spec.choices
    guessed = getattr(opened.options, name) == AUTO
    guess = {AUTO: f"Guessed: {reading.columns.get(name, 'none')}" if guessed else "Guess"}
    columns = ({"none": "None"} if spec.nullable else {}) | {column: column for column in reading.names}
    return columns if name == "plus_column" else guess | columns


def _first_rows(opened: Opened) -> html.Div:
    reading, known = opened.reading, opened.specs
    roles = {
        column: known[option.split()[0]].title.removesuffix(" column")
        for option, column in reading.columns.items()
    }
    places = sorted(range(len(reading.names)), key=lambda place: reading.names[place] not in roles)
    places = sorted(places[:_MOST_SHOWN_COLUMNS])

    def heading(name: str) -> html.Th:
        role = html.Small(roles.get(name, "not used"), className="role" if name in roles else None)
        return html.Th([role, name], scope="col")

    head = [heading(reading.names[place]) for place in places]
    body = [html.Tr([html.Td(row[place]) for place in places]) for row in reading.first_rows]
    shown = html.Table([html.Thead(html.Tr(head)), html.Tbody(body)])
    return html.Div(shown, className="table first-rows", tabIndex=0)
