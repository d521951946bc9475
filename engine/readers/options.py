"""What a user can say about a file. Whatever is left at "auto" is guessed."""

import re
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field

from ..core import Help, Invalid, Labels, Params, say

One = TypeVar("One", str, float)

AUTO = "auto"
_COLUMN = "A name from the header, in any case, or a position counted from 1."


_Name = Annotated[str, Field(max_length=200)]
_Scale = Annotated[float, Field(ge=1e-15, le=1e9)]
_Names = Annotated[tuple[_Name, ...], Field(min_length=1, max_length=20)]
_Scales = Annotated[tuple[_Scale, ...], Field(min_length=1, max_length=20)]
REPEATABLE = ("size_column", "size_scale", "where")
_FORMATS = {
    "auto": "Automatic",
    "csv": "A plain table",
    "jsonl": "JSON Lines",
    "parquet": "Parquet",
    "jmeter": "JMeter",
    "k6": "k6",
    "locust": "Locust",
    "nginx": "nginx",
    "apache": "Apache",
    "w3c": "W3C (IIS, CloudFront)",
    "haproxy": "HAProxy",
    "envoy": "Envoy or Istio",
    "traefik": "Traefik",
    "ab": "ApacheBench",
    "pgbench": "pgbench",
    "sacct": "Slurm sacct",
    "swf": "Standard Workload Format",
    "asterisk": "Asterisk",
}


def listed(given: One | tuple[One, ...] | None) -> tuple[One, ...]:
    """The values of an option that may be repeated."""
    return () if given is None else given if isinstance(given, tuple) else (given,)


def _text(title: str, description: str = _COLUMN) -> Any:
    return Field(max_length=200, title=title, description=description)


def _seconds(title: str, description: str) -> Any:
    return Field(ge=1e-15, le=1e9, title=title, description=description)


class FileOptions(Params):
    """How to read any table."""

    time_column: Annotated[str, _text("Time column")] = AUTO
    date_column: Annotated[str | None, _text("Separate date column")] = AUTO
    sheet: Annotated[str, _text("Sheet", "Of a workbook; by default the first that holds a table.")] = AUTO
    date_order: Annotated[
        Literal["auto", "day", "month", "year"],
        Field(title="Date order", description="What comes first in a date such as 03/04/2026."),
        Labels(auto="Automatic", day="Day first", month="Month first", year="Year first"),
    ] = "auto"
    decimal: Annotated[
        Literal["auto", "point", "comma"],
        Field(title="Decimal mark", description="The other mark then separates thousands."),
        Labels(auto="Automatic", point="Point: 1,234.5", comma="Comma: 1.234,5"),
    ] = "auto"
    time_unit: Annotated[
        Literal["auto", "nanoseconds", "microseconds", "milliseconds", "seconds", "minutes", "hours", "days"],
        Field(title="Unit of numeric times", description="Days are a spreadsheet's serial dates."),
    ] = "auto"
    skip_bad_rows: Annotated[
        bool,
        Field(title="Skip bad rows", description="Leave out rows with an unreadable cell, and list them."),
    ] = False
    separator: Annotated[
        str,
        _text("Separator", "What stands between cells: one character, tab or space."),
        Help("a character", "Set it if the first rows are cut in the wrong places."),
    ] = AUTO
    where: Annotated[
        _Name | _Names | None,
        Field(title="Only rows where", description="COLUMN=VALUE or COLUMN!=VALUE; it may be repeated."),
        Help("a condition", "Keep one queue or one endpoint of a file that mixes several: queue=sales."),
    ] = None


class LogOptions(FileOptions):
    """How to read a log of jobs."""

    size_column: Annotated[
        _Name | _Names | None,
        Field(title="Size column", description=f"{_COLUMN} Repeat it, each with its scale, for a sum."),
    ] = AUTO
    start_column: Annotated[str | None, _text("Service start column")] = AUTO
    end_column: Annotated[str | None, _text("Service end column")] = AUTO
    class_column: Annotated[str | None, _text("Class column")] = AUTO
    size_scale: Annotated[
        _Scale | _Scales | None,
        Field(
            title="Seconds per unit of size",
            description="Of the whole server. By default the header's unit.",
        ),
    ] = None
    nothing_waited: Annotated[
        bool,
        Field(title="Nothing waited", description="Confirms that the time from arrival to end is all work."),
    ] = False
    exact_times: Annotated[
        bool,
        Field(
            title="Times are exact",
            description="Confirms that each row is a job that arrived at the time written. Jobs with the "
            "same time are then not spread over a tick of the clock, and stray times are kept.",
        ),
    ] = False
    outcome_column: Annotated[
        str | None,
        _text("Outcome column", "It tells the jobs that were served from those that gave up."),
        Help("a column", "Its cells are words such as answered and abandoned, or yes and no."),
    ] = AUTO
    wait_column: Annotated[
        str | None,
        _text("Wait column", "How long each job waited, until it was served or gave up."),
        Help("a column", "Beside the outcomes, it gives the mean patience."),
    ] = AUTO
    format: Annotated[
        Literal[*_FORMATS],  # type: ignore[valid-type]  # mypy wants the values spelt out
        Field(title="Format", description="The tool that wrote the file; csv takes it as a plain table."),
        Labels(**_FORMATS),
        Help("a format", "Set it if an export is not recognised, or is taken for another."),
    ] = "auto"


class FitOptions(Params):
    """Which part of a log to measure, and the role of its classes."""

    busiest: Annotated[
        float | None,
        _seconds("Busiest stretch", "Keep only the stretch of this many seconds with the most arrivals."),
    ] = None
    since: Annotated[str | None, _text("From", "A time, or seconds after the first arrival.")] = None
    until: Annotated[str | None, _text("Until", "A time, or seconds after the first arrival.")] = None
    eager_class: Annotated[
        str,
        _text("{Eager} class", "The others are {tolerant}. By default, the class with the smallest jobs."),
    ] = AUTO
    urgent_class: Annotated[
        str | None, _text("Urgent class", "For a concurrency limit: the class whose {jobs} are urgent.")
    ] = None


class LogFlags(LogOptions, FitOptions):
    """All that a user can say about a log."""


class ForecastOptions(FileOptions):
    """How to read a forecast."""

    calls_column: Annotated[str, _text("Calls column")] = AUTO
    handling_column: Annotated[str | None, _text("Handling time column")] = AUTO
    servers_column: Annotated[
        str | None,
        _text("Roster column", "The people in each interval. Name it to have that roster judged."),
        Help("a column", "Its service is then worked out with the backlog counted."),
    ] = None
    handling_scale: Annotated[
        float | None, _seconds("Seconds per unit of handling", "By default the header's unit.")
    ] = None
    mean_service: Annotated[
        float | None,
        Field(
            ge=1e-9, le=1e9, title="Handling time for all", description="In seconds, in place of a column."
        ),
    ] = None
    interval: Annotated[
        float | None,
        Field(ge=1, le=1e8, title="Interval length", description="In seconds; by default from the times."),
    ] = None


_FIELDS = LogFlags.model_fields | ForecastOptions.model_fields


def named(option: str) -> str:
    """An option as a message names it: by its title on the page, and by its flag."""
    title = _FIELDS[option].title if option in _FIELDS else option.replace("_", " ").capitalize()
    return f"“{say(title or option)}” (--{option.replace('_', '-')})"


def options_named(message: str) -> list[str]:
    flags = (flag.replace("-", "_") for flag in re.findall(r"” \(--([a-z-]+)\)", message))
    return [option for option in dict.fromkeys(flags) if option in _FIELDS]


def file_error(message: str) -> Invalid:
    """A refusal whose fields are the options that its message names, or else the file itself."""
    return Invalid(message, options_named(message) or ["file"])
