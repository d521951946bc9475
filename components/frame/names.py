"""The user's words in place of the papers'. Panels write "eager jobs" and "(time units)", and never know."""

import html
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from waitfront.words import TIME_UNITS

from .options import Options

Phrases = Mapping[str, str]

_UNTOUCHED = {"Code", "Pre", "Markdown"}  # commands must still run, and a name must not be read as markup
_NOT_WORDS = {"bdata", "meta", "uid"}
_TAKES_AN = re.compile(r"(?i:[aeio]|u(?!s[eu]|ni|r[il])|hour|8)|[FHLMNRSX][A-Z0-9]*\b")


class Verbatim(str):
    """Text that the user wrote, such as a scenario's name: it is never renamed."""


@lru_cache(maxsize=64)
def phrases(options: Options) -> Phrases:
    """What to write for each of the papers' phrases; empty if the user chose no words."""
    chosen: dict[str, str] = {}
    for word, typed in (("eager", options.eager_name), ("tolerant", options.tolerant_name)):
        name = re.sub(r" jobs?$", "", " ".join(typed.split()))
        if name not in ("", word):
            opening = name if name[1:2].isupper() else name[0].upper() + name[1:]  # "iOS" stays
            theirs, ours = ("an" if _TAKES_AN.match(each) else "a" for each in (word, name))
            chosen |= {
                f"{theirs} {word}": f"{ours} {name}",
                f"{theirs.title()} {word}": f"{ours.title()} {name}",
                word: name,
                word.title(): opening,
            }
    if options.time_unit:
        unit = TIME_UNITS[options.time_unit]
        chosen |= {"time units": f"{unit}s"} | dict.fromkeys(
            ("per unit of time", "per unit time", "per time unit"), f"per {unit}"
        )
    return chosen


def in_text(text: str, chosen: Phrases) -> str:
    if not chosen or isinstance(text, Verbatim):
        return text
    return re.sub(rf"\b({'|'.join(chosen)})\b", lambda found: chosen[found[0]], text)


def in_content(content: Any, chosen: Phrases) -> Any:
    """Rename within Dash children that `drawing.plain` has made into dicts."""
    if not chosen:
        return content
    if isinstance(content, str):
        return in_text(content, chosen)
    if isinstance(content, list):
        return [in_content(part, chosen) for part in content]
    if not isinstance(content, dict) or content["type"] in _UNTOUCHED:
        return content
    props = content["props"]
    renamed = {key: in_content(props[key], chosen) for key in ("children", "title") if key in props}
    return content | {"props": props | renamed}


def in_figure(figure: dict[str, Any], chosen: Phrases) -> dict[str, Any]:
    if not chosen:
        return figure
    escaped = {phrase: chart_text(words) for phrase, words in chosen.items()}

    def walk(part: Any) -> Any:
        if isinstance(part, dict):
            return {key: value if key in _NOT_WORDS else walk(value) for key, value in part.items()}
        if isinstance(part, list | tuple) and part and not isinstance(part[0], float):
            return [walk(each) for each in part]
        return in_text(part, escaped) if isinstance(part, str) else part

    return walk(figure)


def chart_text(text: str) -> Verbatim:
    """The user's text for a chart, where Plotly would read tags and %{templates}."""
    return Verbatim(html.escape(text, quote=False).replace("%{", "&#37;{"))
