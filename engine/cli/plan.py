"""`waitfront plan FORECAST`"""

import argparse
import sys
from pathlib import Path

from ..core.progress import progress
from ..readers.options import REPEATABLE, ForecastOptions
from ..readers.source import load
from ..readers.traffic import Reading
from ..studies.plan import (
    USUAL_SERVICE_LEVEL,
    BacklogParams,
    Plan,
    PlanParams,
    TargetParams,
    plan,
    roster_offer,
)
from ..studies.plan_findings import busiest_day_in_words, roster_in_words
from .flags import AddParser, add_flags, given_inputs
from .output import add_report_flags, require_writable, write_report
from .printing import aligned, print_reading, print_record, print_report, tabulated

_SHOWN = ("start", "calls", "mean_service", "servers", "scheduled", "service_level", "occupancy")
_SHOWN_IF_KNOWN = ("rostered", "queue_at_end", "servers_needed")


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("plan", help="staff a forecast, or judge a roster", allow_abbrev=False)
    parser.add_argument("forecast", type=Path, metavar="FORECAST", help="CSV, xlsx, JSON Lines or Parquet")
    parser.add_argument("--roster", type=Path, metavar="FILE", help="a roster to judge, in a file of its own")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print the whole record as JSON")
    output.add_argument("--csv", action="store_true", help="print the intervals as CSV")
    add_report_flags(parser)
    about = f"Times are in seconds. With no target, the service level is {USUAL_SERVICE_LEVEL}."
    add_flags(parser.add_argument_group("targets", about), TargetParams, ["shift_hours"])
    about = "The backlog is the calls that each interval leaves to the next."
    add_flags(parser.add_argument_group("the backlog", about), BacklogParams)
    add_flags(parser.add_argument_group("reading the file"), ForecastOptions, REPEATABLE)


def run(options: argparse.Namespace) -> None:
    from ..readers.forecast import read_forecasts  # loads Polars

    how = ForecastOptions.model_validate(given_inputs(options, ForecastOptions))
    targets = PlanParams.model_validate(given_inputs(options, PlanParams))
    require_writable(options.report, "report")
    files, reading = [path for path in (options.forecast, options.roster) if path], Reading()
    with progress("Reading") as report:
        forecast = read_forecasts([load(path) for path in files], how, reading, report)
    with progress("Staffing" if forecast.servers is None else "Judging") as report:
        staffed = plan(forecast, targets, report)
    if reading.roster:
        staffed.warnings.append(roster_offer(reading.roster))
    for_a_program = options.json or options.csv
    urgent = [text for text in (staffed.findings.get("fallback"), staffed.alert) if text]
    for text in urgent:
        if for_a_program:
            print(f"Warning: {text}\n", file=sys.stderr)
        else:
            print_report([f"{text}\n"], [])
            sys.stdout.flush()
    print_reading(reading, for_a_program)
    warnings = [text for text in staffed.warnings if text not in urgent]
    if options.json:
        print_record(staffed.to_dict())
    elif options.csv:
        print(staffed.to_csv(), end="")
        for line in (*_findings(staffed), *(f"Warning: {text}" for text in warnings)):
            print(line, file=sys.stderr)
    else:
        shown = [*_SHOWN, *(name for name in _SHOWN_IF_KNOWN if name in staffed.columns)]
        rows = [[interval[name] for name in shown] for interval in staffed.intervals()]
        inputs = [pair for pair in staffed.params.to(TargetParams) if pair[1] is not None]
        service = (
            "steady-state, each interval alone, not verified"
            if staffed.findings["verified_by"] is None
            else "with the backlog counted"
        )
        blocks = [
            aligned(inputs),
            f"Service levels ({service}):\n" + aligned([shown, *rows]),
            *(
                f"{name.title()}:\n{tabulated(records)}"
                for name, records in staffed.tables.items()
                if records
            ),
            "In all:\n" + aligned(list(staffed.totals.items())),
            "\n".join(_findings(staffed)),
        ]
        print_report(blocks, warnings)
    if options.report:
        flags = given_inputs(options, ForecastOptions) | given_inputs(options, BacklogParams)
        write_report(options, staffed.to_result(), "forecast", files, flags)


def _findings(staffed: Plan) -> list[str]:
    found, said = staffed.findings, []
    if found["verified_by"] is None and (busiest := found["busiest_day"]) and not staffed.alert:
        said.append(busiest_day_in_words(busiest))
    if roster := found.get("roster"):
        said += roster_in_words(roster, dict(staffed.params))
        if staffed.params.shrinkage and staffed.params.servers_are == "auto":
            said[0] += " --servers-are on_phones or scheduled settles that."
    if "assumption" in found:
        said.append(f"The service counts the backlog. {found['assumption']}")
    return said
