"""Converts between seconds since a file's first time and the dates or times that the user sees."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from .options import file_error, named
from .spelling import quoted

SECOND = 10**9  # in nanoseconds
DAY = 86_400 * SECOND
# What a file's timestamps contain: the date and the time of day, the time of day only, or neither.
Calendar = Literal["dated", "clock", "elapsed"]


@dataclass(frozen=True)
class FileTimeline:
    calendar: Calendar
    origin: int  # the first time, in nanoseconds since 1970 on the file's own clock

    def moment(self, seconds: float) -> datetime:
        return datetime(1970, 1, 1) + timedelta(seconds=seconds, microseconds=self.origin // 1000)

    def label(self, seconds: float) -> str:
        if self.calendar == "elapsed":
            return f"{self.origin / SECOND + seconds:.10g} s"
        text = self.moment(seconds).isoformat(" ", "seconds")
        return text if self.calendar == "dated" else text[11:]  # without "YYYY-MM-DD "

    def seconds(self, text: str, option: str) -> float:
        """Parse an end of a time window: seconds since the first time, a time of day, or an ISO time."""
        text, start = text.strip(), self.moment(0)
        with suppress(ValueError):
            if re.fullmatch(r"\d{1,12}(\.\d*)?", text):
                return float(text)
            if self.calendar != "elapsed" and re.fullmatch(r"\d\d?(:\d\d){1,2}", text):
                clock = f"0{text}" if text[1] == ":" else text
                elapsed = (datetime.fromisoformat(f"{start.date()} {clock}") - start).total_seconds()
                # A time of day over 12 hours before the first time is taken to be on the next day.
                return elapsed + 86_400 if elapsed < -43_200 else elapsed
            if self.calendar == "dated":
                return (datetime.fromisoformat(text).replace(tzinfo=None) - start).total_seconds()
        or_time = "" if self.calendar == "elapsed" else f", or a time such as {self.label(0)}"
        raise file_error(
            f"{named(option)} must be the seconds after the first arrival{or_time}; got {quoted(text)}."
        )
