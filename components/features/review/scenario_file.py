"""A review as a JSON file. docs/design-review.md gives the format."""

import json
import reprlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic_core import from_json

from waitfront.core import Invalid, to_text

from ...frame import link
from ...frame.link import MOST_PINS, Link
from ...frame.page import Page

FORMAT, VERSION = "waitfront-scenarios", 1
_KEYS = ("format", "version", "model", "options", "inputs", "scenarios")


def written(page: Page, linked: Link) -> str:
    """The scenario file's text. It lists every input, so that it depends on no release's defaults."""
    record = {
        "format": FORMAT,
        "version": VERSION,
        "model": page.model,
        "options": linked.options.model_dump(mode="json"),
        "inputs": linked.inputs.model_dump(mode="json"),
        "scenarios": [
            {"name": pin.name, "inputs": pin.inputs.model_dump(mode="json")} for pin in linked.pins
        ],
    }
    return json.dumps(record, indent=2, ensure_ascii=False) + "\n"


def read(text: str, pages: Mapping[str, Page], here: Page) -> tuple[Page, Link]:
    """The page that a file is for, and all that is valid in it. `pages` are keyed by model."""
    problems: list[str] = []
    record = _parsed(text.removeprefix("\N{BYTE ORDER MARK}"))
    if not isinstance(record, dict) or not (record.get("format") == FORMAT or "scenarios" in record):
        raise Invalid(
            "This is not a scenario file, so nothing was changed. Open one made by “Save to a file”."
        )
    if to_text(version := record.get("version")) != str(VERSION):
        problems.append(f"Its version is {reprlib.repr(version)}, not {VERSION}; check the values.")
    if (page := pages.get(to_text(model := record.get("model")))) is None:
        problems.append(f"Its model is {reprlib.repr(model)}, so it is read as {here.model}.")
        page = here
    if strays := [key for key in record if key not in _KEYS]:
        problems.append(f"The entries {reprlib.repr(strays)} are ignored.")
    query = _texts(record, "options", problems) | _texts(record, "inputs", problems)
    scenarios = record.get("scenarios", [])
    if not isinstance(scenarios, list):
        problems.append(f"Its scenarios must be a list; got {reprlib.repr(scenarios)}.")
        scenarios = []
    if len(scenarios) > MOST_PINS:
        problems.append(f"Only the first {MOST_PINS} of its {len(scenarios):,} scenarios are kept.")
    for slot, entry in enumerate(scenarios[:MOST_PINS], 1):
        if not isinstance(entry, dict) or not isinstance(entry.get("inputs"), dict):
            problems.append(f"Scenario {slot} is left out: it must be an object with a name and inputs.")
            continue
        query[f"pin{slot}"] = to_text(entry.get("name") or "")
        query |= {f"pin{slot}.{name}": to_text(value) for name, value in entry["inputs"].items()}
    linked = link.read_on(page, query)
    return page, replace(linked, problems=problems + linked.problems)


def _parsed(text: str) -> Any:
    try:
        return from_json(text)
    except ValueError as error:
        if FORMAT not in text:
            return None
        raise Invalid(
            f"This scenario file is damaged or cut short ({error}), so nothing was changed. Open a whole "
            "copy, or the link from which it was saved."
        ) from None


def _texts(record: Mapping[str, Any], key: str, problems: list[str]) -> dict[str, str]:
    values = record.get(key, {})
    if isinstance(values, dict):
        return {name: to_text(value) for name, value in values.items()}
    problems.append(f"Its {key} must be names with values; got {reprlib.repr(values)}.")
    return {}
