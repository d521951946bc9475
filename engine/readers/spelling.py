"""Small facts about how cells and headers are spelt."""

import re
import unicodedata
from functools import lru_cache

SECONDS_IN = {
    "nanoseconds": 1e-9,
    "microseconds": 1e-6,
    "milliseconds": 1e-3,
    "seconds": 1.0,
    "minutes": 60.0,
    "hours": 3600.0,
    "days": 86400.0,
}
UNIT_SPELLINGS = {
    "nanoseconds": "ns|nanos|nanoseconds?",
    "microseconds": "us|μs|usecs?|micros|microseconds?",
    "milliseconds": "ms|msecs?|millis|milliseconds?",
    "seconds": "s|secs?|seconds?|sek|sekunden|secondes|segundos|seg|secondi|seconden",
    "minutes": "mins?|minutes?|minuten|minutos|minuti",
    "hours": "h|hrs?|hours?|stunden|heures|horas|uren",
    "days": "days|tage|jours|dias|giorni|dagen",
}
# English, German, French, Spanish, Italian, Dutch and Portuguese, without accents. A start will do.
_MONTHS = (
    "january januar janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAYS = (
    "monday montag lundi lunes lunedi maandag segunda",
    "tuesday dienstag mardi martes martedi dinsdag terca",
    "wednesday mittwoch mercredi miercoles mercoledi woensdag quarta",
    "thursday donnerstag jeudi jueves giovedi donderdag quinta",
    "friday freitag vendredi viernes venerdi vrijdag sexta",
    "saturday samstag sonnabend samedi sabado sabato zaterdag",
    "sunday sonntag dimanche domingo domenica zondag",
)
MISSING = r"(?i)^(\W*|#.*|n/?a|na[nt]|<na>|null|none|nil|unknown|\\N|000[01]-0[01]-0[01].*)$"
_WORD = r"[^\W\d_]+"
# It starts with a digit, or is a date that starts with a weekday or a month, or is an ISO duration.
_VALUE = re.compile(
    rf"[-+\[]?[.,]?\d[\d\s.,:/'’+\-–—TZ\]]*(?:{_WORD}[\d\s.,:/+\-–—\]]*){{0,6}}"
    rf"|(?:{_WORD}[.,]*\s+){{1,2}}\d[\d\s.,/-]*(?:{_WORD}[.,]?\s+)?"
    r"[\d\s,]*(?:\d{4}|\d:\d\d)[\w\s.:+\-–]*"
    rf"|{_WORD}[.,]*\s+\d\d?[/.-]\d\d?[/.-]\d\d"
    r"|PT\d[\d.HMS]+"
)


def is_missing(cell: str) -> bool:
    return bool(re.match(MISSING, cell))


def month_named(word: str) -> int | None:
    found = _starting_with(word, _MONTHS)
    return min(found) + 1 if len(found) == 1 and len(word) > 2 else None


def weekdays_named(word: str) -> set[int]:
    """The weekdays that a word may name, Monday being 0. An abbreviation may fit several languages."""
    return _starting_with(word.removesuffix(" feira"), _WEEKDAYS) if len(word) > 1 else set()


def _starting_with(word: str, names: tuple[str, ...]) -> set[int]:
    return {place for place, each in enumerate(names) if f" {word}" in f" {each}"}


def is_month(cell: str) -> bool:
    """As in 2026-01, 01/2026, Jan 2026 or Jan-26."""
    if re.fullmatch(r"(19|20)\d\d[-/](0[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/](19|20)\d\d", cell):
        return True
    named = re.fullmatch(rf"({_WORD})\.?(?:[ /-](?:de )?(?:19|20)|[/-])\d\d", cell)
    return bool(named and month_named(words(named[1])))


def looks_like_value(cell: str) -> bool:
    """Whether a cell could be a number, a time or a duration, as opposed to a name or a remark."""
    if len(cell) >= 80:
        return False
    if re.fullmatch(r"P\d+D(T[\d.HMS]+)?", cell) or is_month(cell):
        return True
    return bool(_VALUE.fullmatch(re.sub(_WORD, _whole_word, cell.strip())))


def _whole_word(word: re.Match[str]) -> str:
    """Words shrink to one letter, which keeps the pattern from trying every way to split them."""
    return word[0] if word[0] == "PT" else "T" if word[0] == "T" else "H"


def folded(text: str) -> str:
    """Text with differences of case, width, accents' encoding and spacing removed."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("\0", "").casefold().split())


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """A header as plain words: "ArrivalTime_ms" is "arrival time ms"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", text)
    bare = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


def unit_in(header: str) -> str | None:
    """The unit of time that a header names, as in "duration_ms" or "AHT (min)"."""
    for word in reversed(words(header).split()):
        for unit, spellings in UNIT_SPELLINGS.items():
            if re.fullmatch(spellings, word):
                return unit
    return None


def printable(text: str, longest: int = 60) -> str:
    """A file's text, cut short and with nothing that could steer a terminal."""
    text = "".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in text.strip()[: longest + 1])
    return text if len(text) <= longest else text[: longest - 1] + "…"


def quoted(text: str) -> str:
    return f"“{printable(text)}”"
