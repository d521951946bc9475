"""Numbers and names as people read them. The user's own words go in when a sentence is made."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from decimal import ROUND_FLOOR, Context, Decimal
from functools import lru_cache
from typing import Any

TIME_UNITS = {"ms": "millisecond", "s": "second", "min": "minute", "h": "hour", "days": "day"}

SECONDS_IN = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "days": 86_400.0}
TINY_SHARE = 1e-4
_NOISE = 1e-12  # a value this close to 0 is treated as rounding error
_SLOT = re.compile(r"\{(\w+)\}")
_PLURAL = re.compile(r"(?<!ic)(?<![siu])s$")  # not "analytics", "express" or "SMS"
_ENDING = re.compile(r"(?:(?<=ss)|(?<=[tnr]ch)|(?<=bus)|(?<=sh)|(?<=x))es$|s$")
_TAKES_AN = re.compile(r"(?i:[aeio]|u(?!s[eu]|ni|r[il])|hour|8)|[FHLMNRSX][A-Z0-9]*\b")


@dataclass(frozen=True)
class Vocabulary:
    """The user's nouns, currency and unit of time. `time_unit` is a key of `TIME_UNITS`, or None."""

    eager: str = "eager"
    tolerant: str = "tolerant"
    time_unit: str | None = None
    jobs: str = "jobs"
    servers: str = "servers"
    currency: str = "$"
    # Set only for a page: each input's label template, and the names of the inputs shown as percentages.
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)
    percentages: Sequence[str] = field(default_factory=list, hash=False)


PAPERS = Vocabulary()
_VOCABULARY: ContextVar[Vocabulary] = ContextVar("vocabulary", default=PAPERS)


@contextmanager
def using(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    """Give a context variable this value within the block."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def using_vocabulary(vocabulary: Vocabulary) -> AbstractContextManager[None]:
    """Have `say` and `duration` use these words. Do not cache their text for use outside the block."""
    return using(_VOCABULARY, vocabulary)


def current_vocabulary() -> Vocabulary:
    return _VOCABULARY.get()


def say(template: str) -> str:
    """Fill in the reader's words, as in `say("{An_eager} job stays 2 {time_units}")`; see `slots`."""
    return filled(template, slots(current_vocabulary()))


def input_name(name: str) -> str:
    """An input as a message names it: by its label on a page, and elsewhere by its code name."""
    label = current_vocabulary().labels.get(name)
    return f"“{say(label)}”" if label else name


def input_names(names: Iterable[str], between: str = ", ") -> str:
    return between.join(map(input_name, names))


def in_brackets(name: str) -> str:
    """The text " (name)", to put after a description of an input. Empty if the page labels that input."""
    return "" if name in current_vocabulary().labels else f" ({name})"


def filled(template: str, words: Mapping[str, str]) -> str:
    return _SLOT.sub(lambda slot: words.get(slot[1], slot[0]), template) if "{" in template else template


@lru_cache(maxsize=64)
def slots(vocabulary: Vocabulary) -> Mapping[str, str]:
    """What a template may name. Each noun also comes with a capital, as `{Eager_jobs}` or `{A_job}`.

    | slot | by default | with the names “live chats”, “batch”, “queries” and “agents” |
    | eager, an_eager | eager, an eager | live chat, a live chat |
    | eager_job, eager_jobs, an_eager_job | eager job, ... | live chat, live chats, a live chat |
    | tolerant, a_tolerant, tolerant_job, ... | tolerant, ... | batch, a batch, batch job, ... |
    | job, jobs, a_job | job, jobs, a job | query, queries, a query |
    | server, servers, a_server | server, ... | agent, agents, an agent |
    | time_unit, time_units, per_time | time unit, time units, per unit of time | second, ..., per second |
    | time_sign, per_time_sign | (empty) | s, /s |
    """
    nouns: dict[str, tuple[str, str | None]] = {}
    for word, typed in (("eager", vocabulary.eager), ("tolerant", vocabulary.tolerant)):
        bare = re.sub(r" jobs?$", "", tidy := " ".join(typed.split())) or word
        is_noun = bare == tidy and _PLURAL.search(bare)
        nouns[word] = (_singular(bare) if is_noun else bare, None)
        nouns[f"{word}_job"] = (_singular(bare), bare) if is_noun else (f"{bare} job", f"{bare} jobs")
    for word, typed in (("job", vocabulary.jobs), ("server", vocabulary.servers)):
        many = " ".join(typed.split()) or f"{word}s"
        nouns[word] = (_singular(many), many)
    words: dict[str, str] = {}
    for slot, (one, plural) in nouns.items():
        words |= {slot: one, _with_article(slot, "_"): _with_article(one, " ")}
        words |= {f"{slot}s": plural} if plural else {}
    words |= {slot.capitalize(): capital(text) for slot, text in words.items()}
    unit = TIME_UNITS.get(vocabulary.time_unit or "")
    time = {"time_unit": unit or "time unit", "time_units": f"{unit or 'time unit'}s"}
    sign = vocabulary.time_unit or ""
    time |= {"time_sign": sign, "per_time_sign": sign and f"/{sign.replace('days', 'day')}"}
    return words | time | {"per_time": f"per {unit or 'unit of time'}"}


def _singular(plural: str) -> str:
    if not _PLURAL.search(plural):
        return "person" if plural == "people" else plural
    return re.sub(r"(?<=[^aeiou])ies$", "y", plural) if plural.endswith("ies") else _ENDING.sub("", plural)


def _with_article(noun: str, gap: str) -> str:
    return f"{'an' if _TAKES_AN.match(noun) else 'a'}{gap}{noun}"


def capital(text: str) -> str:
    """Capitalise text to start a sentence. A name such as "iOS" or "web_requests" stays as it is."""
    return text if re.match(r"\S*[A-Z_\d]", text) else text[:1].upper() + text[1:]


def lower(template: str) -> str:
    """Lowercase the first letter, except in an acronym. Apply it before the template's slots are filled."""
    return re.sub(r"^\{?[A-Z](?![A-Z])", lambda start: start[0].lower(), template)


def percent(share: float, decimals: int = 1) -> str:
    """A share that is never rounded to a false 0% or 100%."""
    smallest = 10.0 ** -(decimals + 2)
    if 0 < share < TINY_SHARE:
        return "under 0.01%"
    if 0 < share < 10 * smallest:
        return f"{100 * share:.2g}%"
    if 1 - smallest / 2 < share < 1:
        return f"over {1 - smallest:.{decimals}%}"
    return "0%" if -_NOISE < share <= 0 else f"{share:z,.{decimals}%}"


def chance(share: float, decimals: int = 1) -> str:
    """Like `percent`, but a probability under 0.01% is written in the form "1 in 3 million"."""
    if not 0 < share < TINY_SHARE:
        return percent(share, decimals)
    return f"1 in {_roughly(1 / share)}" if share > _NOISE else "under 1 in a trillion"


def number(value: float, digits: int = 2) -> str:
    """`digits` decimals near 1; more for smaller values and fewer for larger ones. Never an exponent."""
    if not math.isfinite(value):
        return str(value)
    if abs(value) < 1e-6:
        return "under 0.000001" if value > _NOISE else "0"
    if abs(value) >= 1e9:
        return _roughly(value)
    magnitude = math.floor(math.log10(abs(value)))
    return f"{value:,.{max(0, digits - magnitude - (magnitude < 0))}f}"


def rounded(value: Any, digits: int) -> Any:
    """Round a float to `digits` significant digits. Any other value, such as an int, is unchanged."""
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value


def rounded_down(value: float) -> float:
    """Round down to four significant digits, so that a quoted upper bound still holds."""
    return float(Context(4, ROUND_FLOOR).create_decimal(repr(value)))


def _roughly(value: float) -> str:
    """Three digits of a large number."""
    value = rounded(float(value), 3)
    if abs(value) >= 1e15:
        return "over 1,000 trillion" if value > 0 else "below -1,000 trillion"
    for size, name in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if abs(value) >= size:
            return f"{value / size:.3g} {name}"
    return in_full(value)


def in_full(value: float, digits: int = 7) -> str:
    """A value as someone typed it: up to `digits` significant digits, and no exponent."""
    return f"{Decimal(f'{value:.{digits}g}'):,f}"


def significant(value: float, digits: int = 6) -> str:
    """A value in a message, as the format "g" writes it, except that a page shows no exponent."""
    text = f"{value:.{digits}g}"
    if "e" not in text or not current_vocabulary().labels:
        return text
    if abs(value) < 1e-9:
        return "almost 0"
    return in_full(value, digits) if abs(value) < 1e15 else _roughly(value)


def counted(count: float, noun: str) -> str:
    """Such as "1 server" or "1,200 channels". The noun may be a slot, as "{server}"."""
    if slot := _SLOT.fullmatch(noun):
        return f"{count:,.0f} {say(noun if count == 1 else '{' + slot[1] + 's}')}"
    return f"{count:,.0f} {noun}{'s' * (count != 1)}"


def off_by(gap: float) -> str:
    """Describe the error in a count: "2 too many", "1 too few" or "the same"."""
    return f"{abs(gap):,} too {'many' if gap > 0 else 'few'}" if gap else "the same"


def duration(value: float, digits: int = 2) -> str:
    """Format a time, followed by the vocabulary's unit if it has one, as in "1.50 s"."""
    unit = current_vocabulary().time_unit
    return number(value, digits) + (f"\N{NO-BREAK SPACE}{unit}" if unit else "")


def money(amount: float) -> str:
    """A sign stands before the amount, and a code such as "CHF" has a space after it."""
    sign = current_vocabulary().currency.strip()
    digits = f"{amount:,.2f}" if 1 <= amount < 100 or not amount else number(amount)
    return sign + "\N{NO-BREAK SPACE}" * sign[-1:].isalpha() + digits
