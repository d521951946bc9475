"""The chooser of worked examples. `assets/frame/examples.mjs` works it."""

import tomllib
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dash import html
from pydantic import TypeAdapter

from waitfront.core import say, to_text, using_vocabulary

from . import link
from .page import Content, Example, Page

_EXAMPLES = TypeAdapter(tuple[Example, ...])


def examples_in(folder: Path) -> tuple[Example, ...]:
    """Read the worked examples from the `examples.toml` in a page's folder."""
    tables = tomllib.loads((folder / "examples.toml").read_text(encoding="utf-8"))
    return _EXAMPLES.validate_python([{"name": name, **each} for name, each in tables.items()])


def query_of(example: Example) -> dict[str, str]:
    return {key: to_text(value) for key, value in example.values.items()}


def described(page: Page, example: Example) -> dict[str, Any]:
    """An example as the browser needs it, with a label and a value for each input that it sets."""
    linked = link.read(page.inputs, query := query_of(example))
    known = page.known
    values = linked.options.model_dump(mode="json") | linked.inputs.model_dump(mode="json")
    with using_vocabulary(page.vocabulary(linked.options)):
        sets = [(known[key].title, known[key].in_words(values[key])) for key in query if key in known]
        story = say(example.story)
    ranges = {name: asdict(slider) for name, slider in example.ranges.items()}
    opening = {"query": query, "tab": example.tab, "ranges": ranges}
    return {"name": example.name, "story": story, "sets": sets, **opening}


def chooser(page: Page) -> Content:
    if not page.examples:
        return None
    options = [html.Option(example.title, value=example.name) for example in page.examples]
    own = html.Option("Your own setting", value="", hidden=True)
    return html.Div(
        [
            html.Label(["Example ", html.Select([own, *options], name="example")]),
            html.Details([html.Summary("What it sets"), html.Div(className="example-sets")]),
        ],
        className="examples",
    )
