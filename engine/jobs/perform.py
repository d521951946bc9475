"""Do one work on an upload. `filework.py` runs this as a program."""

import json
import logging
import os
import pkgutil
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..errors import Invalid, WaitfrontError
from ..readers.options import ForecastOptions, LogOptions
from ..readers.reading import Reading
from ..readers.source import load
from ..readers.traffic import Forecast, Log
from . import arrays
from .filework import needs, output_of

Report = Callable[[float], None]


def perform(work: str, question: dict[str, Any], root: Path, report: Report) -> dict[str, Any]:
    """The `answer` or the `error`. A reading's answer, how the file was understood, comes in either case."""
    reading, outcome = Reading(), {}
    try:
        if "study" in question:
            return {"answer": _study(question, root, report)}
        arrays.save(_read(question, root, reading, report), root / output_of(work, question))
    except WaitfrontError as refusal:
        outcome = refusal.to_dict()
    except (MemoryError, BrokenPipeError):
        raise
    except Exception:
        logging.getLogger(__name__).exception("Work on an upload failed")
        outcome = Invalid("This file met an internal fault; the server's log has the details.").to_dict()
    return outcome if "study" in question else outcome | {"answer": asdict(reading)}


def _study(question: dict[str, Any], root: Path, report: Report) -> Any:
    if not question["study"].startswith("waitfront.studies."):
        raise ValueError(f"{question['study']} is not a study")
    function = pkgutil.resolve_name(question["study"])
    return function(arrays.load(root / needs(question)[0]), report, **question["inputs"])


def _read(question: dict[str, Any], root: Path, reading: Reading, report: Report) -> Log | Forecast:
    from ..readers.forecast import read_forecast  # Polars would slow the start of every study
    from ..readers.log import read_log

    sources = [load(root / upload / "file", name) for upload, name in question["files"]]
    if question["read"] == "log":
        return read_log(sources, LogOptions(**question["inputs"]), reading, report)
    return read_forecast(sources[0], ForecastOptions(**question["inputs"]), reading, report)


def _main() -> None:
    if hasattr(os, "nice"):
        os.nice(5)  # the sliders come first
    with suppress(OSError):  # when Linux runs out of memory, it is to end this process and no other
        Path("/proc/self/oom_score_adj").write_text("1000")
    work, question, root = json.load(sys.stdin)
    # Once the parent is gone, the next line fails, and so this process ends too.
    with suppress(MemoryError, BrokenPipeError):
        outcome = perform(work, question, Path(root), lambda share: print(f"{share:.3f}", flush=True))
        print(json.dumps(outcome, allow_nan=False), flush=True)
    os._exit(0)  # the parent waits, and there is nothing to tidy


if __name__ == "__main__":
    _main()
