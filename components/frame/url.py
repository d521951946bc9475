"""Inputs to and from a query string. `v` is the version of the link format."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from waitfront.core import Invalid, Params, input_setting, specs, to_text

from .page import Inputs

LINK_FORMAT = "1"
_MOST_PROBLEMS = 10
USUAL_SERVER = "http://127.0.0.1:8050"


def read(params: type[Inputs], query: Mapping[str, str]) -> tuple[Inputs, list[str]]:
    """Parse a link's inputs. Returns the valid ones, and messages about the rest."""
    known = specs(params)
    given = {name: known[name].from_text(text) if name in known else text for name, text in query.items()}
    problems = []
    if given.pop("v", LINK_FORMAT) != LINK_FORMAT:
        problems.append("This link comes from another version of Waitfront; check the values below.")
    while True:
        try:
            return params.model_validate(given), problems[:_MOST_PROBLEMS]
        except Invalid as refusal:
            blamed = [name for name in refusal.fields if name in given] or list(given)
            if not blamed:
                raise
            for name in blamed:
                del given[name]
            defaults = [input_setting(name, known[name].default) for name in blamed if name in known]
            outcome = f"Showing {', '.join(defaults)} instead." if defaults else "It is ignored."
            if any(name in known and known[name].hundred_percent == 1 for name in blamed):
                outcome = f"A link gives a percentage as a fraction, such as 0.25 for 25%. {outcome}"
            problems.append(f"{refusal} {outcome}")


def refusal_of_a_number(params: type[Params], query: Mapping[str, str]) -> str | None:
    """Why these numbers cannot stand together, though each may be legal alone. The page undoes the change."""
    known = specs(params)
    try:
        params.model_validate(
            {name: known[name].from_text(query[name]) for name in query.keys() & known.keys()}
        )
    except Invalid as refusal:
        if all(name in known and known[name].kind in ("number", "integer") for name in refusal.fields):
            return refusal.message
    return None


def changed(inputs: Params) -> dict[str, str]:
    """The inputs that are not at their defaults, as URL text."""
    known = specs(type(inputs))
    values = inputs.model_dump(mode="json")
    return {name: to_text(value) for name, value in values.items() if value != known[name].default}


def link(path: str, inputs: Mapping[str, Any]) -> str:
    return (
        f"{path}?{urlencode({name: to_text(value) for name, value in inputs.items()} | {'v': LINK_FORMAT})}"
    )


def origin_of(server: str) -> str:
    """The start of a link to a live server, for a file that leaves this one."""
    if server and not re.fullmatch(r"https?://([\w.-]+|\[[\da-fA-F:]+\])(:\d{1,5})?/?", server):
        raise Invalid(
            f"A server is given with no path, such as {USUAL_SERVER}; got {server[:80]!r}.", ["server"]
        )
    return server.rstrip("/") or USUAL_SERVER
