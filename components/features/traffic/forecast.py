"""The panel that staffs a forecast, interval by interval."""

import json
from collections.abc import Callable
from typing import Any

from dash import html

from waitfront.figures.traffic import Overview, people_figure, service_figure
from waitfront.studies.plan import StaffingParams, overview
from waitfront.words import number, percent

from ...frame.controls import data
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, notice, sentence, strong, table
from . import form
from .command import command
from .opened import kept_keys, open_upload


def forecast_panel(targets_of: Callable[[Any], StaffingParams], controls: tuple[str, ...]) -> Panel:
    """`targets_of` gives the page's targets, with times in seconds."""

    def draw(setting: Setting[Any]) -> View:
        opened = open_upload("forecast", setting.kept)
        if opened.traffic is None:
            return form.unread(opened)
        zone = form.drop_zone("forecast", opened.names)
        run = opened.traffic.study(overview, targets_of(setting.inputs).model_dump(), light=True)
        if (plan := run.answer) is None:
            return form.unanswered("Staffing", run, zone, notes=form.how_it_was_read(opened))
        download = html.Button(
            "Download the plan as CSV",
            className="primary",
            **data(plan=json.dumps(plan["inputs"])),
        )
        lead = [
            zone,
            *_in_words(plan),
            aside(opened.reading.summary),
            html.Div(download, className="buttons"),
            *form.remarks(opened),
            *map(notice, plan["warnings"]),
        ]
        return View(lead, _charts(plan), [*_table(plan), form.how_it_was_read(opened)])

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


def _in_words(plan: Overview) -> list[Content]:
    totals, peak = plan["totals"], plan["peak"]
    minutes = " or ".join(f"{length / 60:g}" for length in plan["lengths"])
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
            f"{plan['inputs']['answer_within']:g} s, and an occupancy of {percent(totals['occupancy'])}."
        ),
    ]


def _charts(plan: Overview) -> list[Chart]:
    each = "each interval" if plan["group"] == 1 else f"the hardest of every {plan['group']} intervals"
    return [
        Chart("plan-people", f"People needed in {each}.", people_figure(plan)),
        Chart("plan-service", f"What they achieve in {each}.", service_figure(plan)),
    ]


def _table(plan: Overview) -> list[Content]:
    rows = [
        [
            row["start"].removesuffix(":00"),
            f"{row['calls']:,.10g}",
            number(row["mean_service"]) if row["mean_service"] else "–",
            f"{row['servers']:,}",
            f"{row['scheduled']:,}",
            *(percent(row[name]) if row["calls"] else "–" for name in ("service_level", "occupancy")),
        ]
        for row in plan["intervals"]
    ]
    head = ["Start", "Calls", "Handling (s)", "Servers", "Scheduled", "Service level", "Occupancy"]
    count = plan["totals"]["intervals"]
    which = f"all {count:,}" if len(rows) == count else f"the first {len(rows)} of {count:,}"
    return [html.H3(f"Interval by interval: {which}"), html.Div(table(head, rows), className="long-table")]
