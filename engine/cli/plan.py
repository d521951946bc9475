"""`waitfront plan FORECAST`"""

import argparse
import sys
from pathlib import Path

from ..models.erlang.params import StaffingParams
from ..readers.options import REPEATABLE, ForecastOptions
from ..readers.reading import Reading
from ..readers.source import load
from ..studies.plan import USUAL_SERVICE_LEVEL, plan
from .flags import AddParser, add_flags, given_inputs
from .printing import aligned, print_reading, print_record, print_report
from .progress import progress

_SHOWN = ("start", "calls", "mean_service", "servers", "scheduled", "service_level", "occupancy")


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("plan", help="staff each interval of a forecast", allow_abbrev=False)
    parser.add_argument("forecast", type=Path, metavar="FORECAST", help="CSV, xlsx, JSON Lines or Parquet")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print the whole record as JSON")
    output.add_argument("--csv", action="store_true", help="print the intervals as CSV")
    about = f"Times are in seconds. With no target, the service level is {USUAL_SERVICE_LEVEL}."
    add_flags(parser.add_argument_group("targets", about), StaffingParams)
    add_flags(parser.add_argument_group("reading the file"), ForecastOptions, REPEATABLE)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from ..readers.forecast import read_forecast  # loads Polars

    how = ForecastOptions.model_validate(given_inputs(options, ForecastOptions))
    targets = StaffingParams.model_validate(given_inputs(options, StaffingParams))
    reading = Reading()
    with progress("Reading") as report:
        staffed = plan(read_forecast(load(options.forecast), how, reading, report), targets)
    print_reading(reading, options.json or options.csv)
    if options.json:
        print_record(staffed.to_dict())
    elif options.csv:
        print(staffed.to_csv(), end="")
        for warning in staffed.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
    else:
        rows = [[interval[name] for name in _SHOWN] for interval in staffed.intervals()]
        inputs = [pair for pair in staffed.params if pair[1] is not None]
        blocks = [
            aligned(inputs),
            aligned([_SHOWN, *rows]),
            "In all:\n" + aligned(list(staffed.totals.items())),
        ]
        print_report(blocks, staffed.warnings)
