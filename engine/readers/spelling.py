"""Small facts about how cells and headers are spelt."""

import re
import unicodedata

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
    "seconds": "s|secs?|seconds?|sek|sekunden|secondes|segundos",
    "minutes": "mins?|minutes?|minuten|minutos",
    "hours": "h|hrs?|hours?|stunden",
}
_WORD = r"[^\W\d_]+"
# It starts with a digit, or is a date that starts with a weekday or a month, or is an ISO duration.
_VALUE = re.compile(
    rf"[-+\[]?[.,]?\d[\d\s.,:/'’+\-–—TZ\]]*(?:{_WORD}[\d\s.,:/+\-–—\]]*){{0,6}}"
    rf"|(?:{_WORD}[.,]*\s+){{1,2}}\d[\d\s.,/-]*(?:{_WORD}[.,]?\s+)?"
    r"[\d\s,]*(?:\d{4}|\d:\d\d)[\w\s.:+\-–]*"
    r"|PT\d[\d.HMS]+"
)


def looks_like_value(cell: str) -> bool:
    """Whether a cell could be a number, a time or a duration, as opposed to a name or a remark."""
    return len(cell) < 80 and bool(_VALUE.fullmatch(re.sub(_WORD, _whole_word, cell.strip())))


def _whole_word(word: re.Match[str]) -> str:
    """Words shrink to one letter, which keeps the pattern from trying every way to split them."""
    return word[0] if word[0] == "PT" else "T" if word[0] == "T" else "H"


def folded(text: str) -> str:
    """Text with differences of case, width, accents' encoding and spacing removed."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("\0", "").casefold().split())


def words(text: str) -> str:
    """A header as plain words: "ArrivalTime_ms" is "arrival time ms"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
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
