"""Numbers and names as people read them. The user's own words go in when a sentence is made."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache

TIME_UNITS = {"ms": "millisecond", "s": "second", "min": "minute", "h": "hour", "days": "day"}

_SLOT = re.compile(r"\{(\w+)\}")
_TAKES_AN = re.compile(r"(?i:[aeio]|u(?!s[eu]|ni|r[il])|hour|8)|[FHLMNRSX][A-Z0-9]*\b")


@dataclass(frozen=True)
class Vocabulary:
    """What the reader calls the two classes of job, and the unit of time (a key of `TIME_UNITS`)."""

    eager: str = "eager"
    tolerant: str = "tolerant"
    time_unit: str | None = None


PAPERS = Vocabulary()
_SPOKEN: ContextVar[Vocabulary] = ContextVar("vocabulary", default=PAPERS)


@contextmanager
def speaking(vocabulary: Vocabulary) -> Iterator[None]:
    """Have `say` and `duration` use these words. Text that they make must not outlive the block."""
    token = _SPOKEN.set(vocabulary)
    try:
        yield
    finally:
        _SPOKEN.reset(token)


def spoken() -> Vocabulary:
    return _SPOKEN.get()


def say(template: str) -> str:
    """Fill in the reader's words, as in `say("{An_eager} job stays 2 {time_units}")`; see `slots`."""
    return filled(template, slots(spoken()))


def filled(template: str, words: Mapping[str, str]) -> str:
    return _SLOT.sub(lambda slot: words.get(slot[1], slot[0]), template) if "{" in template else template


@lru_cache(maxsize=64)
def slots(vocabulary: Vocabulary) -> Mapping[str, str]:
    """What a template may name: eager, Eager, an_eager, An_eager, the same of tolerant, and the time unit."""
    unit = TIME_UNITS.get(vocabulary.time_unit or "")
    words = {"time_units": f"{unit or 'time unit'}s", "per_time": f"per {unit or 'unit of time'}"}
    for word, article, typed in (("eager", "an", vocabulary.eager), ("tolerant", "a", vocabulary.tolerant)):
        name = re.sub(r" jobs?$", "", " ".join(typed.split())) or word
        one = f"{'an' if _TAKES_AN.match(name) else 'a'} {name}"
        words |= {
            word: name,
            word.title(): capital(name),
            f"{article}_{word}": one,
            f"{article.title()}_{word}": capital(one),
        }
    return words


def capital(text: str) -> str:
    """For the start of a sentence; "iOS" stays as it is."""
    return text if text[1:2].isupper() else text[:1].upper() + text[1:]


def lower(title: str) -> str:
    """For the middle of a sentence; "SMS" stays as it is."""
    return title if title[1:2].isupper() else title[:1].lower() + title[1:]


def percent(share: float, decimals: int = 1) -> str:
    """A share that is never rounded to a false 0% or 100%."""
    smallest = 10.0 ** -(decimals + 2)
    if 0 < share < 10 * smallest:
        return f"{100 * share:.2g}%"
    if 1 - smallest / 2 < share < 1:
        return f"over {1 - smallest:.{decimals}%}"
    return f"{share:.{decimals}%}" if share else "0%"


def number(value: float, digits: int = 2) -> str:
    """`digits` decimals near 1; more for smaller values and fewer for larger ones."""
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value:.{digits}g}"
    magnitude = math.floor(math.log10(abs(value)))
    return f"{value:,.{max(0, digits - magnitude - (magnitude < 0))}f}"


def counted(count: float, noun: str) -> str:
    """Such as "1 server" or "1,200 channels"."""
    return f"{count:,.0f} {noun}{'s' * (count != 1)}"


def off_by(gap: float) -> str:
    """How a whole number compares with the right one."""
    return f"{abs(gap):,} too {'many' if gap > 0 else 'few'}" if gap else "the same"


def duration(value: float, digits: int = 2) -> str:
    """A time in the model's own unit, which follows it if the user has named one."""
    unit = spoken().time_unit
    return number(value, digits) + (f"\N{NO-BREAK SPACE}{unit}" if unit else "")
