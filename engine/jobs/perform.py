"""Do one work on an upload. `filework.py` runs this as a program."""

import logging
import pkgutil
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..core import Busy, Invalid, Vocabulary, WaitfrontError, using_vocabulary
from ..readers.options import ForecastOptions, LogOptions
from ..readers.source import load
from ..readers.traffic import Forecast, Log, Reading
from . import arrays
from .child import Report, serve_parent
from .filework import needs, output_of


def perform(question: dict[str, Any], root: Path, report: Report) -> dict[str, Any]:
    """The `answer` or the `error`. A reading's answer, how the file was understood, comes in either case."""
    reading, outcome = Reading(), {}
    try:
        with using_vocabulary(Vocabulary(**question.get("words", {}))):
            if "study" in question:
                return {"answer": _study(question, root, report)}
            arrays.save(_read(question, root, reading, report), root / output_of(question))
    except WaitfrontError as refusal:
        outcome = refusal.to_dict()
    except MemoryError:
        raise
    except OSError as error:
        cause = f"The server cannot read or store this file: {error.strerror}."
        outcome = Busy(f"{cause} Check the disk of its data folder, then upload the file again.").to_dict()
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
    from ..readers.forecast import read_forecasts  # Polars would slow the start of every study
    from ..readers.log import read_log

    sources = [load(root / upload / "file", name) for upload, name in question["files"]]
    if question["read"] == "log":
        return read_log(sources, LogOptions(**question["inputs"]), reading, report)
    return read_forecasts(sources, ForecastOptions(**question["inputs"]), reading, report)


if __name__ == "__main__":
    serve_parent(lambda order, report: perform(order[0], Path(order[1]), report))
