"""Parses the parts of a timestamp other than its time of day: the date, AM or PM, and the UTC offset."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from .spelling import month_named, weekdays_named, words

CLOCK_MARK = "@"  # stands where the time of day was

_FILLERS = re.compile(r"t|at|of|de|um|a|uhr|h|st|nd|rd|th|er|feira|[年月日년월일]")
_ZONE_HOURS = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0),
    **{"bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3, "msk": 3},
    **{"ist": 5.5, "sgt": 8, "hkt": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
    **{"edt": -4, "est": -5, "cdt": -5, "cst": -6, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8},
}
_OFFSET = re.compile(r"(?<![\d/.-])([+-])(\d\d?)(?::?([0-5]\d))?(?![\d/.-])( ?[(\[].*[)\]])?")
_EPOCH = date(1970, 1, 1)
_FIRST_SHORT_YEAR = 1969  # as in POSIX, 69 is 1969 and 68 is 2068
_YEARS = range(1899, 2151)  # any two of these are within 2⁶³ nanoseconds


@dataclass(frozen=True)
class Surroundings:
    days: dict[str, int] | None  # days since 1970 for each valid date order; None if there is no date
    half: str | None  # "a" for AM, "p" for PM
    utc_offset: int | None  # seconds east of UTC


def surroundings(text: str) -> Surroundings | None:
    """Read a cell whose time of day has been replaced by `CLOCK_MARK`. None if it makes no sense."""
    before, mark, after = text.casefold().partition(CLOCK_MARK)
    half = re.match(r"\s*([ap])\.? ?m\b\.?", after)
    after = after[half.end() :] if half else after
    utc_offset = None
    if offset := _OFFSET.search(after):
        utc_offset = int(offset[1] + "1") * (3600 * int(offset[2]) + 60 * int(offset[3] or 0))
        after = after.replace(offset[0], " ", 1)
    numbers, month, weekdays = [], None, set()
    for token in re.findall(r"[0-9]+|[^\d\s]+", words(f"{before} {after}")):
        if token[0].isdigit():
            numbers.append(token)
        elif token in _ZONE_HOURS:
            utc_offset = int(3600 * _ZONE_HOURS[token]) if utc_offset is None else utc_offset
        elif found := month_named(token):
            month = found
        elif not _FILLERS.fullmatch(token) and not (weekdays := weekdays_named(token)):
            return None
    days = _days(numbers, month) if numbers or month else None
    days = days and (on_weekdays(days, weekdays) or days)
    if days == {} or not (mark or days) or abs(utc_offset or 0) > 14 * 3600:
        return None
    return Surroundings(days, half[1] if half else None, utc_offset)


def on_weekdays(days: dict[str, int], weekdays: set[int]) -> dict[str, int]:
    """Keep the date orders under which the date falls on one of `weekdays` (Monday is 0)."""
    return {order: day for order, day in days.items() if (day + _EPOCH.weekday()) % 7 in weekdays}


def _days(numbers: list[str], month: int | None) -> dict[str, int]:
    if len(numbers) == 1 and len(numbers[0]) in (6, 8):
        numbers = [numbers[0][:-4], numbers[0][-4:-2], numbers[0][-2:]]
    if len(numbers) != (2 if month else 3) or max(map(len, numbers)) > 4:
        return {}
    first, second, last = numbers[0], str(month or numbers[1]), numbers[-1]
    readings = {"day": (last, second, first), "month": (last, first, second), "year": (first, second, last)}
    if len(first) == 4 or month:
        readings = dict.fromkeys(readings, readings["year" if len(first) == 4 else "day"])
    days = {}
    for order, (year, of_year, of_month) in readings.items():
        full_year = _FIRST_SHORT_YEAR + (int(year) - _FIRST_SHORT_YEAR) % 100 if len(year) == 2 else int(year)
        with suppress(ValueError):
            if full_year in _YEARS:
                days[order] = (date(full_year, int(of_year), int(of_month)) - _EPOCH).days
    return days


def usual_orders(text: str) -> tuple[str, ...]:
    """The date orders that are usual with this punctuation. An order is named by its first part."""
    if re.search(r"\d\. ?\d\d?\. ?\d", text):
        return ("day",)
    return ("day", "month") if "/" in text else ("day", "month", "year")
