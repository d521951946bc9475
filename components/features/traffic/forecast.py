"""The panel that staffs a forecast, or judges the roster in it."""

import json
from collections.abc import Callable
from typing import Any

from dash import html

from waitfront.core import Params, counted, money, number, percent, say
from waitfront.figures.traffic import Overview, people_figure, service_figure
from waitfront.jobs.queue import Status
from waitfront.studies import plan_findings as findings
from waitfront.studies.plan import BacklogParams, PlanParams, TargetParams
from waitfront.studies.plan_overview import overview

from ...frame.controls import controls as widgets
from ...frame.controls import data
from ...frame.options import Options
from ...frame.page import Chart, Content, Panel, Setting, View
from ...frame.wording import aside, button_row, notice, paragraph, sentence, strong, table
from . import form
from .command import file_panel
from .opened import Opened, open_upload, plan_study
from .source import file_in_use, use_button

_STAFFING = {"none": "With the backlog counted", "false": "Each interval alone"}


def staff(opened: Opened, params: Params, growth: float) -> Status:
    """The status of the job that makes the plan's `overview`. `params` has the targets, in seconds."""
    assert opened.traffic
    question = params.to(TargetParams, growth=growth).to(PlanParams, **dict(opened.flags.to(BacklogParams)))
    return plan_study(opened.traffic, overview, question)


def forecast_panel(model: str, to_model: Callable[[Any], Params], controls: tuple[str, ...]) -> Panel:
    def draw(setting: Setting[Any]) -> View:
        opened = open_upload("forecast", setting.kept)
        if opened.traffic is None:
            return form.unread(opened)
        zone, choices = form.drop_zone("forecast", opened.names), _choices(opened)
        if file_in_use(model, setting) != "forecast":
            return View([zone, button_row(use_button("Staff this forecast", "forecast"))])
        run = staff(opened, to_model(setting.inputs), setting.options.growth)
        if (plan := run.answer) is None:
            return form.unanswered("Staffing", run, zone, choices, notes=form.how_it_was_read(opened))
        lead = [
            zone,
            *in_words(plan),
            _roster_offer(opened),
            choices,
            download(plan),
            *form.remarks(opened),
            *map(notice, plan["warnings"]),
        ]
        notes = [in_all(plan), aside(plan["assumption"]) if "assumption" in plan else None]
        notes += [aside(opened.reading.summary), *by_interval(plan), form.how_it_was_read(opened)]
        return View(lead, charts(plan), notes)

    intro = (
        "Bring a forecast with one row for each interval: its start, its {jobs} and their handling time. "
        "You get the {servers} that each interval needs for the targets on this page. If the file also has a "
        "column of {servers}, or you add a file with one, that roster can be checked instead."
    )
    return file_panel(
        "forecast",
        "How do I staff a whole forecast?",
        draw,
        intro,
        controls=controls,
        tools=widgets(Options, ["growth"]),
    )


def _choices(opened: Opened) -> html.Div:
    names = ["servers_column", "servers_are" if opened.options.servers_column else "carry_over"]
    names = ["servers_are"] if opened.options.has_roster_file else names
    columns = {"none": "None", **{name: name for name in opened.reading.names}}
    fields = form.fields(opened, names, {"carry_over": _STAFFING, "servers_column": columns})
    return html.Div(fields, **data(live=""))


def _roster_offer(opened: Opened) -> html.Div | None:
    if not (column := opened.reading.roster) or opened.options.servers_column:
        return None
    button = form.choice_button("Judge this roster", "forecast", "servers_column", column)
    return button_row(html.Span(f"The column “{column}” seems to hold a roster."), button, is_live=True)


def download(plan: Overview) -> html.Div:
    """The download buttons. They embed the CSV, so that reports work too; a long plan is fetched."""
    held = (
        data(attachment="plan.csv", csv=plan["csv"]) if plan["csv"] else data(plan=json.dumps(plan["inputs"]))
    )
    button = html.Button("Download the plan as CSV", className="primary", **held)
    shifts = html.Button("Download the shifts", **data(attachment="shifts.csv", csv=plan["shifts_csv"]))
    state = html.Span(className="upload-state", role="status")
    return button_row(button, " ", shifts if plan.get("shifts") else None, state)


def in_words(plan: Overview) -> list[Content]:
    """The plan in sentences. The first paragraph is the page's headline."""
    first, *rest = _roster_in_words(plan) if "roster" in plan else _plan_in_words(plan)
    return [first, notice(plan["fallback"]) if plan.get("fallback") else None, *_budget(plan), *rest]


def _budget(plan: Overview) -> list[Content]:
    """What the plan costs, and what a forecast that is a little too low would do to it."""
    totals, said = plan["totals"], list[Content]()
    if "paid_hours" in totals:
        lengths = " or ".join(f"{each:g}" for each in plan["inputs"]["shift_hours"])
        said += [
            f"Shifts of {lengths} hours cover that with ",
            strong(hours(totals["paid_hours"])),
            " paid hours. ",
        ]
    if "cost" in totals:
        said += ["It costs ", strong(money(totals["cost"]), "ink"), "."]
    more = [
        f"with {share} more, {percent(row['service_level'])} are answered in time"
        if row.get("service_level") is not None
        else f"with {share} more, it {'still meets' if row['meets'] else 'misses'} its targets"
        for share, row in zip(("5%", "10%"), plan["stress"][1:], strict=True)
    ]
    return [
        sentence(*said) if said else None,
        aside(say(f"If more {{jobs}} come than forecast: {'; '.join(more)}.")),
    ]


def hours(count: float) -> str:
    return f"{count:,.1f}".removesuffix(".0")


def _plan_in_words(plan: Overview) -> list[Content]:
    totals, busiest = plan["totals"], plan.get("busiest_day")
    said = [
        sentence(
            f"These {counted(totals['calls'], '{job}')} need ",
            strong(hours(totals["scheduled_hours"])),
            " scheduled hours, with a peak of ",
            strong(f"{totals['peak_scheduled']:,}"),
            say(" {servers} at ") + f"{findings.moment(plan['peak'])}.",
        ),
        notice(findings.shortfall(busiest, plan["inputs"])) if busiest and busiest["misses"] else None,
    ]
    if alone := plan["alone"]:
        said.append(
            paragraph(
                "With the backlog counted, every interval meets its targets. (The backlog is the work "
                "that one interval leaves to the next.) That takes "
                f"{hours(totals['server_hours'])} hours on duty. Staffing each interval alone takes "
                f"{hours(alone['server_hours'])}, and would really answer ",
                strong(percent(alone["service_level"]), "rival"),
                f" in time. There, {findings.intervals_under(alone).replace('No ', 'no ')}",
            )
        )
    elif busiest and not busiest["misses"]:
        said.append(html.P(findings.busiest_day_in_words(busiest)))
    return said


def _roster_in_words(plan: Overview) -> list[Content]:
    totals = plan["totals"]
    taken, *others = findings.roster_in_words(plan["roster"], plan["inputs"])
    return [
        sentence(
            "This roster answers ",
            strong(percent(totals["service_level"])),
            f" of {counted(totals['calls'], '{job}')} in time, with ",
            strong(f"{totals['intervals_missed']:,}"),
            f" of {counted(totals['intervals'], 'interval')} under target.",
        ),
        *map(html.P, others),
        aside(taken),
    ]


def in_all(plan: Overview) -> Content:
    totals = plan["totals"]
    minutes = " or ".join(f"{length / 60:g}" for length in plan["lengths"])
    return aside(
        f"In all, over {totals['intervals']:,} intervals of {minutes} minutes"
        f"{'' if 'assumption' in plan else ', without the backlog'}: "
        f"{totals['server_hours']:,.1f} hours on duty, at most {totals['peak_servers']:,} at once, "
        f"{percent(totals['service_level'])} answered within "
        f"{plan['inputs']['answer_within']:g} s, and an occupancy of {percent(totals['occupancy'])}."
    )


def charts(plan: Overview, prefix: str = "plan") -> list[Chart]:
    each = "each interval" if plan["group"] == 1 else f"the worst of every {plan['group']} intervals"
    how = "with the backlog counted" if "assumption" in plan else "without the backlog"
    return [
        Chart(
            f"{prefix}-people",
            say(f"{{Servers}} {'' if 'roster' in plan else 'needed '}in {each}."),
            people_figure(plan),
        ),
        Chart(f"{prefix}-service", f"What they achieve in {each}, {how}.", service_figure(plan)),
    ]


def by_interval(plan: Overview) -> list[Content]:
    people = {"servers": "On duty"}
    people |= {"servers_needed": "Needed"} if "servers_needed" in plan["steps"] else {}
    people |= {"scheduled": "Scheduled"} if plan["inputs"]["shrinkage"] else {}
    people |= {"servers": "Needed on duty", "rostered": "On shift"} if "shifts" in plan else {}
    rows = [
        [
            row["start"].removesuffix(":00"),
            f"{row['calls']:,.10g}",
            *(f"{row[name]:,}" for name in people),
            *(percent(row[name]) if row["calls"] else "–" for name in ("service_level", "occupancy")),
            number(row["mean_service"]) if row["mean_service"] else "–",
        ]
        for row in plan["intervals"]
    ]
    head = ["Start", say("{Jobs}"), *people.values(), "Answered in time", "Occupancy", "Handling time (s)"]
    count = plan["totals"]["intervals"]
    which = f"all {count:,}" if len(rows) == count else f"the first {len(rows)} of {count:,}"
    return [html.H3(f"Interval by interval: {which}"), html.Div(table(head, rows), className="long-table")]
