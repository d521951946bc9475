"""`waitfront fit LOG...`"""

import argparse
from dataclasses import asdict
from pathlib import Path

from ..core.progress import progress
from ..readers.options import REPEATABLE, FitOptions, LogOptions
from ..readers.source import load
from ..readers.traffic import Reading
from ..studies.fit import LogFit, fit, giving_up
from .flags import AddParser, add_flags, given_inputs
from .printing import aligned, print_reading, print_record, print_report
from .replays import add_replay_flags, read_replay_flags, replay_blocks


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("fit", help="measure a log of jobs, replay it, and design on it", allow_abbrev=False)
    parser.add_argument(
        "logs", nargs="+", type=Path, metavar="LOG", help="a table or a known export; or one for each class"
    )
    parser.add_argument("--json", action="store_true", help="print the whole record as JSON")
    add_flags(parser.add_argument_group("reading the file"), LogOptions, REPEATABLE)
    add_flags(parser.add_argument_group("what to measure"), FitOptions)
    add_replay_flags(parser)


def run(options: argparse.Namespace) -> None:
    from ..readers.log import read_log  # loads Polars

    how = LogOptions.model_validate(given_inputs(options, LogOptions))
    what = FitOptions.model_validate(given_inputs(options, FitOptions))
    run_replays = read_replay_flags(options)
    reading = Reading()
    with progress("Reading") as report:
        fitted = fit(read_log([load(path) for path in options.logs], how, reading, report), what)
    print_reading(reading, options.json)
    record = fitted.to_dict() | run_replays(fitted)
    if options.json:
        print_record(record)
    else:
        blocks = [_measures(fitted), *replay_blocks(record)]
        print_report(blocks, fitted.warnings)


def _measures(fitted: LogFit) -> str:
    groups = [*fitted.classes.items(), *([("all jobs", fitted.overall)] if len(fitted.classes) > 1 else ())]
    rows = [[name, *asdict(measured).values()] for name, measured in groups]
    span = "From {first_arrival} to {last_arrival}; times are in seconds.\n".format_map(fitted.to_dict())
    table = span + aligned([["class", *asdict(fitted.overall)], *rows])
    return f"{table}\n\n{aligned(list(told.items()))}" if (told := giving_up(fitted.log)) else table
