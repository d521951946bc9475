"""`waitfront sweep MODEL METHOD --input 1,2,3 ...`: a grid of settings through the job queue, to CSV."""

import argparse
import csv
import io
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from .. import catalog
from ..core import to_text
from ..core.progress import progress
from ..jobs.feeder import Feeder
from ..jobs.queue import JobQueue, Status
from ..jobs.store import open_store
from ..studies.sweep import column_names, grid, row
from .cores import cores
from .flags import AddParser, add_question, given_values, read_flags
from .output import require_writable, write_text
from .worker import add_data_dir, use_data_dir


def add_to(add_parser: AddParser) -> None:
    add_question(add_parser("sweep", help="answer a grid of questions through the job queue, as CSV"))


def run(question: argparse.Namespace) -> None:
    model, method = question.model, question.method
    params = catalog.find(model, method).params
    parser = argparse.ArgumentParser(
        f"waitfront sweep {model} {method}",
        description="Give an input several values as 1,2,5 or FROM:TO:STEP. Every combination is one row.",
    )
    parser.add_argument("--output", type=Path, metavar="FILE", help="the CSV file (default: standard output)")
    add_data_dir(parser)
    options = read_flags(parser, question.inputs, params, repeatable=True)
    points = grid(model, method, given_values(options, params))
    require_writable(options.output, "output")
    use_data_dir(options)
    feeder = Feeder(JobQueue(open_store()), model, method, points)
    try:
        _follow(feeder)
    finally:  # after Ctrl-C too, the rows that are done are kept
        if rows := [_row(points[place], status) for place, status in sorted(feeder.ended.items())]:
            _write(rows, options.output)
    if refused := sum(bool(status.error) for status in feeder.ended.values()):
        print(
            f"{refused:,} of {len(points):,} settings have no answer; the error column says why.",
            file=sys.stderr,
        )


def _follow(feeder: Feeder) -> None:
    """Show a bar on a terminal, and in a log a line per tenth."""
    logged: object = None
    # Closing the steps cancels what is still queued.
    with progress("Sweeping") as report, closing(feeder.run(threads=cores())) as steps:
        for share, note in steps:
            count = f"{len(feeder.ended):,} of {len(feeder.points):,}  {note}".rstrip()
            report(share, count)
            if not sys.stderr.isatty() and logged != (logged := (int(10 * share), note)):
                print(f"{share:4.0%}  {count}", file=sys.stderr, flush=True)


def _row(point: dict[str, Any], status: Status) -> dict[str, Any]:
    setting = {name: to_text(value) for name, value in point.items()}
    return row(setting, None if status.error else status.result, status.error)


def _write(rows: Sequence[dict[str, Any]], path: Path | None) -> None:
    writer = csv.DictWriter(table := io.StringIO(), column_names(rows), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    remedy = "Run the sweep again with another --output; its answers are still stored."
    write_text(path, table.getvalue(), "output", remedy)
