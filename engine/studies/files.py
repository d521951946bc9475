"""`waitfront fit` and `waitfront plan` for a notebook, from a path or a frame."""

from dataclasses import dataclass, field, replace
from typing import Any

from ..core import Invalid, Result
from ..core.progress import progress
from ..readers import log as log_reader
from ..readers.forecast import read_forecasts
from ..readers.frames import from_keywords, sources
from ..readers.options import FitOptions, ForecastOptions, LogFlags, LogOptions
from ..readers.traffic import Reading
from ..version import VERSION
from . import plan as planning
from .fit import LogFit, fit
from .log_design import design
from .log_stress import stress
from .replay import open_case


@dataclass(frozen=True, eq=False)
class MeasuredLog:
    """A log of jobs, from `read_log`. Times are in seconds."""

    rows: int
    columns: dict[str, str]  # the header of each column used, keyed by the option that selects it
    notes: list[str]  # all that was left out or assumed
    reading: str  # where the arrivals and the sizes came from, in a sentence
    _fitted: LogFit = field(repr=False)

    def fit(self) -> dict[str, Any]:
        """The record of `waitfront fit --json`: the traffic's measures, and each model's `inputs`."""
        return self._fitted.to_dict() | {"version": VERSION}

    def replay(self, model: str, /, **inputs: Any) -> Result:
        """Play the jobs through a model, from an empty start until the last leaves.

        The keywords are the model's inputs that a log does not determine, and the fields of `GrowthParams`.
        """
        return self._noted(open_case(self._fitted, model, inputs).result())

    def design(self, model: str, /, **inputs: Any) -> Result:
        """Find by replays the setting that meets the targets of the model's `design`, at any `growth`."""
        return self._noted(design(self._fitted, model, inputs))

    def stress(self, model: str, /, **inputs: Any) -> Result:
        """Like `design`, and `tables["stress"]` shows how the recommended setting does in a few bad cases."""
        return self._noted(stress(self._fitted, model, inputs))

    def _noted(self, result: Result) -> Result:
        return replace(result, warnings=[*self.notes, *result.warnings])


def read_log(path_or_frame: Any, **options: Any) -> MeasuredLog:
    """Read a file, a list of files (one for each class), or a Polars or pandas frame.

    The keywords are the flags of `waitfront fit` that say how to read the log and which part to measure.
    """
    flags, reading = from_keywords(LogFlags, options), Reading()
    whole = log_reader.read_log(sources(path_or_frame), flags.to(LogOptions), reading)
    fitted = fit(whole, flags.to(FitOptions))
    return MeasuredLog(fitted.overall.rows, reading.columns, reading.notes, reading.summary, fitted)


class _PlanFlags(planning.PlanParams, ForecastOptions):
    pass


def plan(path_or_frame: Any, roster: Any = None, **inputs: Any) -> Result:
    """Staff each interval of a forecast. The keywords are the flags of `waitfront plan`.

    The metrics are its totals, and `tables["intervals"]` has a row for each interval. Times are in seconds.
    Waiting calls carry over to the next interval; `carry_over=False` staffs each alone, in steady state.
    To evaluate your own staffing, name its column in `servers_column`, or pass a file or frame as `roster`.
    """
    flags, reading = from_keywords(_PlanFlags, inputs), Reading()
    files = [*sources(path_or_frame), *(() if roster is None else sources(roster))]
    if len(files) > 1 + (roster is not None):
        raise Invalid(
            "A forecast is one file or one frame, and so is a roster. Plan each on its own.", ["file"]
        )
    forecast = read_forecasts(files, flags.to(ForecastOptions), reading)
    with progress("Planning") as report:
        staffed = planning.plan(forecast, flags.to(planning.PlanParams), report)
    result = staffed.to_result()
    facts = result.diagnostics | {"reading": reading.summary}
    offer = [planning.roster_offer(reading.roster)] if reading.roster else []
    return replace(result, diagnostics=facts, warnings=[*result.warnings, *reading.notes, *offer])
