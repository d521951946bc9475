"""`waitfront sweep MODEL METHOD --input 1,2,3 ...`: a grid of settings through the job queue, to CSV."""

import argparse
import csv
import itertools
import math
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import catalog
from ..errors import Invalid, TooLarge
from ..fields import to_text
from .flags import AddParser, add_question, read_flags
from .grid import MOST_POINTS, given_values
from .worker import add_data_dir, cores, use_data_dir

if TYPE_CHECKING:
    from ..jobs.feeder import Feeder
    from ..jobs.queue import Status

_BAR = 30  # characters


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("sweep", help="answer a grid of questions through the job queue, as CSV")
    add_question(parser)
    parser.set_defaults(run=run)


def run(question: argparse.Namespace) -> None:
    from ..jobs.feeder import Feeder
    from ..jobs.queue import JobQueue  # Huey and Redis would slow every other command's start
    from ..jobs.store import open_store

    model, method = question.model, question.method
    params = catalog.find(model, method).params
    parser = argparse.ArgumentParser(
        f"waitfront sweep {model} {method}",
        description="Give an input several values as 1,2,5 or FROM:TO:STEP. Every combination is one row.",
    )
    parser.add_argument("--output", type=Path, metavar="FILE", help="the CSV file (default: standard output)")
    add_data_dir(parser)
    options = read_flags(parser, question.inputs, params, repeatable=True)
    points = _points(model, method, given_values(options, params))
    _require_writable(options.output)
    use_data_dir(options)
    sweep = Feeder(JobQueue(open_store()), model, method, points)
    try:
        _follow(sweep)
    finally:  # after Ctrl-C too, the rows that are done are kept
        if rows := [_row(points[place], status) for place, status in sorted(sweep.ended.items())]:
            _write(rows, options.output)
    if refused := sum(bool(status.error) for status in sweep.ended.values()):
        print(
            f"{refused:,} of {len(points):,} settings have no answer; the error column says why.",
            file=sys.stderr,
        )


def _points(model: str, method: str, values: dict[str, list[Any]]) -> list[dict[str, Any]]:
    """Every combination. A value that is legal in none of them is a slip, and is refused at once."""
    if (count := math.prod(map(len, values.values()))) > MOST_POINTS:
        raise TooLarge(
            f"A sweep has at most {MOST_POINTS:,} settings; this one has {count:,}. Split it.", values
        )
    points = [dict(zip(values, point, strict=True)) for point in itertools.product(*values.values())]
    legal, refusals = set(), []
    for point in points:
        parts = {(name, to_text(value)) for name, value in point.items()}
        try:
            catalog.validate(model, method, point)
            legal |= parts
        except Invalid as refusal:
            refusals.append((parts, refusal))
    for parts, first in refusals:
        if not parts <= legal:
            raise first
    return points


def _require_writable(path: Path | None) -> None:
    if path and (path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK)):
        raise Invalid(
            f"Cannot write {path}. Give --output a file in a folder that can be written.", ["output"]
        )


def _follow(sweep: "Feeder") -> None:
    """Show a bar on a terminal, and in a log a line per tenth."""
    shown: object = None
    steps, on_terminal = sweep.run(threads=cores()), sys.stderr.isatty()
    try:
        for share, note in steps:
            filled = int(share * _BAR)
            count = f"{len(sweep.ended):,} of {len(sweep.points):,}"
            line = f"[{'#' * filled:<{_BAR}}] {share:4.0%}  {count}  {note}"
            if shown != (shown := line if on_terminal else (int(10 * share), note)):
                print(
                    f"\r{line}\033[K" if on_terminal else f"{line.rstrip()}\n",
                    end="",
                    file=sys.stderr,
                    flush=True,
                )
    finally:
        steps.close()  # cancels what is still queued
        if on_terminal:
            print(file=sys.stderr)


def _row(point: dict[str, Any], status: "Status") -> dict[str, Any]:
    row: dict[str, Any] = {name: to_text(value) for name, value in point.items()}
    result = None if status.error else status.result
    for metric, estimate in result.metrics.items() if result else ():
        name = f"{metric}_found" if metric in point else metric  # a design may find one of its own inputs
        row[name] = estimate and estimate.value
        if result and result.kind == "estimate":
            row |= {f"{name}_low": estimate and estimate.low, f"{name}_high": estimate and estimate.high}
    error = status.error and f"{status.error['code']}: {status.error['message']}"
    return row | {"warnings": result and " ".join(result.warnings), "error": error}


def _write(rows: Sequence[dict[str, Any]], path: Path | None) -> None:
    last = ("warnings", "error")
    columns = [*dict.fromkeys(name for row in rows for name in row if name not in last), *last]
    try:
        with path.open("w", newline="", encoding="utf-8") if path else nullcontext(sys.stdout) as file:
            writer = csv.DictWriter(file, columns, lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Invalid(
            f"Cannot write {path or 'the table'}: {error.strerror}. Run the sweep again with another "
            "--output; its answers are still stored.",
            ["output"],
        ) from None
