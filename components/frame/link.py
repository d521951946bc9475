"""All that a link holds: the inputs, the shared options, and the pinned scenarios.

Scenario n is `pinN=ITS NAME` and one `pinN.INPUT=VALUE` per input, so a link cut short loses only its end.
"""

import re
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from waitfront.core import Params, specs, using_vocabulary

from . import url
from .options import Options
from .page import Page, Scenario

MOST_PINS = 6
LONGEST_NAME = 40
ON_THE_SLIDERS = "On the sliders"  # the name of the setting that is not pinned
_PLACE_KEYS = ("tab", "example", "lesson", "step", "path")  # where the reader is: for the browser
_PIN_KEY = re.compile(r"pin(\d{1,4})(?:\.(.*))?", re.DOTALL)


@dataclass(frozen=True)
class Link:
    inputs: Any
    options: Options
    pins: tuple[Scenario, ...]
    problems: list[str]


def read(params: type[Params], query: Mapping[str, str]) -> Link:
    """Parse a link into inputs, options and scenarios. Invalid parts are listed in `problems`."""
    own: dict[str, str] = {}
    shared: dict[str, str] = {}
    pinned: dict[int, dict[str | None, str]] = {}
    for key, text in query.items():
        if key in _PLACE_KEYS:
            continue
        if pin := _PIN_KEY.fullmatch(key):
            pinned.setdefault(int(pin[1]), {})[pin[2]] = text
        else:
            (shared if key in specs(Options) and key not in specs(params) else own)[key] = text
    inputs, problems = url.read(params, own)
    options, more = url.read(Options, shared)
    problems += more
    if strays := [slot for slot in sorted(pinned) if not 1 <= slot <= MOST_PINS]:
        problems.append(f"Scenarios are numbered 1 to {MOST_PINS}, so {reprlib.repr(strays)} are left out.")
    pins = [_pin(params, slot, pinned[slot], problems) for slot in sorted(pinned.keys() - set(strays))]
    return Link(inputs, options, _named_apart(pins), problems)


def read_on(page: Page, query: Mapping[str, str]) -> Link:
    """Read a link for a page. If it has problems, read it again to word them in the link's own vocabulary."""
    linked = read(page.inputs, query)
    with using_vocabulary(page.vocabulary(linked.options)):
        return read(page.inputs, query) if linked.problems else linked


def pin_spelling(slot: int) -> dict[str, str]:
    """The key of a scenario's name, the prefix of its inputs' keys, and its name if it is given none."""
    return {"key": f"pin{slot}", "prefix": f"pin{slot}.", "unnamed": f"Scenario {slot}"}


def query_of(link: Link) -> dict[str, str]:
    """The keys that `read` turns back into this link."""
    query = url.changed(link.inputs) | url.changed(link.options)
    for pin in link.pins:
        spelling = pin_spelling(pin.slot)
        query[spelling["key"]] = pin.name
        query |= {spelling["prefix"] + name: text for name, text in url.changed(pin.inputs).items()}
    return query


def renamed(link: Link, query: Mapping[str, str]) -> dict[str, str]:
    """The URL keys to update for the scenarios that `read` renamed because they shared a name."""
    names = {
        pin_spelling(pin.slot)["key"]: pin.name for pin in link.pins if pin.name.endswith(f" ({pin.slot})")
    }
    return {key: name for key, name in names.items() if query.get(key) != name}


def _named_apart(pins: Sequence[Scenario]) -> tuple[Scenario, ...]:
    """Make the names unique, by adding its slot number to a scenario whose name is already taken."""
    taken, apart = {ON_THE_SLIDERS.lower()}, []
    for pin in pins:
        name, number = pin.name, ""
        while name.lower() in taken:
            number += f" ({pin.slot})"
            name = pin.name[: LONGEST_NAME - len(number)].rstrip() + number
        taken.add(name.lower())
        apart.append(replace(pin, name=name))
    return tuple(apart)


def _pin(params: type[Params], slot: int, keys: Mapping[str | None, str], problems: list[str]) -> Scenario:
    name = " ".join(keys.get(None, "").split()) or pin_spelling(slot)["unnamed"]
    if len(name) > LONGEST_NAME:
        name = name[:LONGEST_NAME]
        problems.append(f"The name of scenario {slot} is cut to {LONGEST_NAME} characters.")
    inputs, faults = url.read(params, {key: text for key, text in keys.items() if key is not None})
    problems += [f"In scenario “{name}”: {fault}" for fault in faults]
    return Scenario(slot, name, inputs)
