"""The files that commands write."""

import argparse
import os
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from ..core import Invalid


def require_writable(path: Path | None, flag: str) -> None:
    """Call this before the work, so that none is wasted."""
    if path and (path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK)):
        raise Invalid(f"Cannot write {path}. Give --{flag} a file in a folder that can be written.", [flag])


def write_text(path: Path | None, text: str, flag: str, remedy: str = "") -> None:
    """With no `path`, the text is printed. `remedy` replaces the usual advice if writing fails."""
    try:
        with path.open("w", newline="", encoding="utf-8") if path else nullcontext(sys.stdout) as file:
            file.write(text)
    except BrokenPipeError:
        raise
    except OSError as error:
        remedy = remedy or f"Give --{flag} another file."
        raise Invalid(f"Cannot write {path or 'the output'}: {error.strerror}. {remedy}", [flag]) from None


def add_report_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--report", type=Path, metavar="FILE", help="also write the design review's report, as HTML"
    )
    parser.add_argument("--server", default="", metavar="URL", help="the live site that the report links to")


def write_report(options: argparse.Namespace, *subject: Any) -> None:
    """Write the `--report` file. `subject` is a design or a plan, then the other arguments of `report_on`."""
    from waitfront.dashboard.reporting import report_on  # this loads Dash and Matplotlib

    write_text(options.report, report_on(options.server, *subject), "report")
    if not options.json:  # a program reads a refusal as JSON from the same stream
        print(f"Wrote {options.report}.", file=sys.stderr)
