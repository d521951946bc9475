"""Do one task on an upload. `tasks.py` runs this as a program."""

import json
import logging
import os
import sys
from dataclasses import asdict
from pathlib import Path

from ..errors import Invalid, WaitfrontError
from ..readers.forecast import read_forecast
from ..readers.log import read_log
from ..readers.options import FitOptions, ForecastOptions, LogOptions
from ..readers.reading import Reading
from ..readers.traffic import Forecast, Log
from ..studies.fit import fit
from ..studies.replay import replay
from .tasks import Task
from .uploads import Uploads


def perform(task: Task) -> None:
    question, reading = json.loads(task.question), Reading()
    uploads = Uploads(task.path.parents[1])
    traffic: Log | Forecast | None = None
    outcome = {}
    try:
        if question["kind"] == "replay":
            log = Task(task.path.with_name(question["reading"]), "").traffic(Log)
            fitted = fit(log, FitOptions(**question["options"]))
            outcome = replay(fitted, question["model"], question["policy"], question["settings"], task.report)
        elif question["kind"] == "log":
            sources = [uploads.source(upload) for upload in question["uploads"]]
            traffic = read_log(sources, LogOptions(**question["options"]), reading, task.report)
        else:
            source = uploads.source(question["uploads"][0])
            traffic = read_forecast(source, ForecastOptions(**question["options"]), reading, task.report)
    except WaitfrontError as refusal:
        outcome = refusal.to_dict()
    except Exception:
        logging.getLogger(__name__).exception("A task on an upload failed")
        outcome = Invalid("This file met an internal fault; the server's log has the details.").to_dict()
    task.finish(outcome | {"reading": asdict(reading)}, traffic)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(5)  # the sliders come first
    perform(Task(Path(sys.argv[1]), sys.argv[2]))
