"""The panel that staffs a forecast, interval by interval."""

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from dash import html

from waitfront.errors import WaitfrontError
from waitfront.figures import charts
from waitfront.jobs.files import Traffic
from waitfront.models.erlang.params import StaffingParams
from waitfront.numerics.arrays import Floats
from waitfront.studies.plan import Plan, plan
from waitfront.words import number, percent

from ...frame.controls import data
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table
from . import form
from .command import command
from .figures import time_axis
from .opened import kept_keys, open_upload

_MOST_TABLE_ROWS = 100
_MOST_POINTS = 3000


@lru_cache(maxsize=8)
def planned(traffic: Traffic, targets: StaffingParams) -> Plan:
    return plan(traffic.load(), targets)


def forecast_panel(targets_of: Callable[[Any], StaffingParams], controls: tuple[str, ...]) -> Panel:
    """`targets_of` gives the page's targets, with times in seconds."""

    def draw(setting: Setting[Any]) -> View:
        opened = open_upload("forecast", setting.kept)
        if opened.traffic is None:
            return form.unread(opened)
        zone = form.drop_zone("forecast", opened.names)
        try:
            staffed = planned(opened.traffic, targets_of(setting.inputs))
        except WaitfrontError as refusal:
            return View([zone, form.refusal(refusal.message)], notes=form.how_it_was_read(opened))
        download = html.Button(
            "Download the plan as CSV",
            className="primary",
            **data(plan=json.dumps(staffed.params.model_dump())),
        )
        lead = [
            zone,
            *_in_words(staffed),
            html.Div(download, className="buttons"),
            *form.remarks(opened),
            *map(notice, staffed.warnings),
        ]
        return View(lead, _charts(staffed), [*_table(staffed), form.how_it_was_read(opened)])

    intro = (
        "Bring a forecast with one row for each interval: its start, its calls and their handling time. "
        "Each interval is staffed for the targets, patience and shrinkage set on this page."
    )
    return Panel(
        "forecast",
        "How do I staff a whole forecast?",
        draw,
        intro,
        controls=controls,
        keeps=kept_keys("forecast"),
        tab="data",
        report="sliders",
        command=lambda page, setting: command(page, "forecast", setting),
        folded=True,
    )


def _in_words(staffed: Plan) -> list[Content]:
    totals, forecast = staffed.totals, staffed.forecast
    peak = forecast.timeline.label(forecast.starts[staffed.columns["servers"].argmax()])
    minutes = " or ".join(f"{length / 60:g}" for length in np.unique(forecast.lengths)[:5])
    return [
        sentence(
            f"These {totals['calls']:,.0f} calls need ",
            strong(f"{totals['scheduled_hours']:,.1f}".removesuffix(".0")),
            " scheduled hours, with a peak of ",
            strong(f"{totals['peak_scheduled']:,}"),
            f" people at {peak.removesuffix(':00')}.",
        ),
        aside(
            f"In all, over {totals['intervals']:,} intervals of {minutes} minutes: "
            f"{totals['server_hours']:,.1f} server hours, at most {totals['peak_servers']:,} servers, "
            f"{percent(totals['service_level'])} of calls answered within "
            f"{staffed.params.answer_within:g} s, and an occupancy of {percent(totals['occupancy'])}."
        ),
    ]


def _charts(staffed: Plan) -> list[Chart]:
    forecast, columns = staffed.forecast, staffed.columns
    group = -(-len(forecast.starts) // _MOST_POINTS)
    firsts = np.arange(0, len(forecast.starts), group)
    starts = forecast.starts[firsts]
    ends = np.maximum.reduceat(forecast.starts + forecast.lengths, firsts)
    # A third point for each step breaks the line where time is missing.
    x, axis = time_axis(forecast.timeline, np.column_stack([starts, ends, ends]).ravel())
    breaks = np.append(starts[1:] > ends[:-1], True)
    drawn = np.column_stack([np.ones_like(breaks), breaks, breaks]).ravel()

    def steps(name: str, values: Floats, worst: np.ufunc, colour: str) -> charts.Trace:
        y = worst.reduceat(values.astype(float), firsts)
        y = np.column_stack([y, y, np.full(len(y), np.nan)]).ravel()
        trace = charts.line(name, x[drawn], [], colour) | {"y": charts.packed(y[drawn])}
        trace["line"] |= {"shape": "hv", "width": 2 if len(firsts) < 400 else 1}
        return trace

    people = [steps("Servers", columns["servers"], np.maximum, charts.EXACT)]
    if staffed.params.shrinkage:
        people.insert(0, steps("Scheduled", columns["scheduled"], np.maximum, charts.CURRENT))
    shares = [
        steps("Service level", columns["service_level"], np.minimum, charts.FORMULA),
        steps("Occupancy", columns["occupancy"], np.maximum, charts.RIVAL),
    ]
    each = "each interval" if group == 1 else f"the hardest of every {group} intervals"
    layout: dict[str, Any] = {"hovermode": "x unified", "showlegend": True}
    return [
        Chart(
            "plan-people",
            f"People needed in {each}.",
            charts.figure(people, axis, charts.axis("People", rangemode="tozero"), **layout),
        ),
        Chart(
            "plan-service",
            f"What they achieve in {each}.",
            charts.figure(shares, axis, charts.share_axis("Share"), **layout),
        ),
    ]


def _table(staffed: Plan) -> list[Content]:
    rows = [
        [
            row["start"].removesuffix(":00"),
            f"{row['calls']:,.10g}",
            number(row["mean_service"]) if row["mean_service"] else "–",
            f"{row['servers']:,}",
            f"{row['scheduled']:,}",
            *(percent(row[name]) if row["calls"] else "–" for name in ("service_level", "occupancy")),
        ]
        for row in staffed.intervals(_MOST_TABLE_ROWS)
    ]
    head = ["Start", "Calls", "Handling (s)", "Servers", "Scheduled", "Service level", "Occupancy"]
    count = staffed.totals["intervals"]
    which = f"all {count:,}" if len(rows) == count else f"the first {len(rows)} of {count:,}"
    return [html.H3(f"Interval by interval: {which}"), html.Div(table(head, rows), className="long-table")]
