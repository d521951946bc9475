"""What a parameter class says about each input, in the form that widgets, flags and messages need."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, TypeVar

from pydantic import BaseModel

from .words import current_vocabulary, in_full, input_name, lower, say, significant

Kind = Literal["number", "integer", "boolean", "choice", "string", "array"]
Marker = TypeVar("Marker")


@dataclass(frozen=True)
class Slider:
    """The comfortable range. What is legal stands in `Field`: a typed value may lie outside this range."""

    low: float
    high: float
    step: float = 1
    log: bool = False


@dataclass(frozen=True)
class Symbol:
    """The input's letter in the papers; what follows an underscore is a subscript."""

    text: str


@dataclass(frozen=True)
class Help:
    """Beside the description, which says what an input means: its unit, and how to measure or choose it.

    A page's box is in percent where the unit is exactly "%", or "share" or "a share" for an input from 0
    to 1. The texts of such an input must give their examples in percent too.
    """

    unit: str
    how: str


class Labels:
    """Plain names for the values of a choice, and under `none` for what null means.

    A choice of law, NAME_law, gives in `scv_ranges` what each of its values allows NAME_scv to be.
    """

    def __init__(self, scv_ranges: Mapping[str, tuple[float, float]] = {}, /, **names: str) -> None:
        self.names, self.scv_ranges = names, scv_ranges


@dataclass(frozen=True)
class Spec:
    """The templates have slots for the reader's words (see `words.say`); the properties fill them."""

    name: str
    kind: Kind
    title_template: str
    description_template: str
    default: Any
    nullable: bool
    low: float | None
    high: float | None
    longest: int | None
    choice_templates: dict[str, str]
    none_label: str
    symbol: str | None
    slider: Slider | None
    help: Help | None
    scv_ranges: Mapping[str, tuple[float, float]]

    @property
    def title(self) -> str:
        return say(self.title_template)

    @property
    def lower_title(self) -> str:
        return say(lower(self.title_template))

    @property
    def description(self) -> str:
        return say(self.description_template)

    @property
    def choices(self) -> dict[str, str]:
        return {value: say(label) for value, label in self.choice_templates.items()}

    @property
    def allowed(self) -> str:
        """The legal values, as the end of "X must be ..."."""
        noun = {
            "number": "a number",
            "integer": "a whole number",
            "boolean": "true or false",
            "choice": "one of " + ", ".join(self.choices),
            "string": "text",
            "array": "a JSON list",
        }[self.kind]
        if self.low is not None and self.high is not None:
            noun += f" from {_bound(self.low)} to {_bound(self.high)}"
        if self.longest is not None:
            noun += f" of at most {self.longest:,} {'entries' if self.kind == 'array' else 'characters'}"
        return noun + (", or none" if self.nullable else "")

    @property
    def hundred_percent(self) -> int | None:
        """The value that is 100%, if a page shows this input as a percentage."""
        unit = self.help.unit if self.help else ""
        if self.kind != "number":
            return None
        if unit == "%" or "%" in self.title_template:
            return 100
        return 1 if unit in ("share", "a share") and (self.high or 2) <= 1 else None

    @property
    def unit_in_a_box(self) -> str:
        return "%" if self.hundred_percent else self.help.unit if self.help else ""

    @property
    def allowed_in_a_box(self) -> str:
        if not self.hundred_percent or self.low is None or self.high is None:
            return self.allowed
        scale = 100 / self.hundred_percent
        bounds = replace(self, low=self.low * scale, high=self.high * scale)
        return bounds.allowed.replace("a number", "a percentage")

    def in_words(self, value: Any) -> str:
        """A value from `model_dump(mode="json")`, as its control names it."""
        if value is None:
            return self.none_label
        if isinstance(value, bool):
            return "yes" if value else "no"
        if self.hundred_percent == 1:
            return f"{in_full(100 * value)}%"
        if isinstance(value, int | float):
            return f"{value:,}" if isinstance(value, int) else in_full(value)
        return self.choices.get(value, value) if isinstance(value, str) else to_text(value)

    def from_text(self, text: Any) -> Any:
        """Read a flag or a URL value. Whatever cannot be read is left for validation to refuse."""
        if not isinstance(text, str):
            return text
        if self.nullable and text.strip().lower() in ("none", "null"):
            return None
        with suppress(ValueError, RecursionError):
            if self.kind == "array":
                return json.loads(text)
            if self.kind == "integer" and not text.strip().isdigit() and float(text).is_integer():
                return int(float(text))
        return text


def to_text(value: Any) -> str:
    """Spell a JSON value as flags and URLs do."""
    if value is None:
        return "none"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))


def input_setting(name: str, value: Any) -> str:
    """Such as "p_below = 0.25", or on a page “Share admitted below the threshold” = 25%."""
    shown = to_text(value)
    if current_vocabulary().labels and type(value) in (int, float):
        shown = (
            f"{in_full(100 * value)}%" if name in current_vocabulary().percentages else significant(value, 15)
        )
    return f"{input_name(name)} = {shown}"


@cache
def specs(params: type[BaseModel]) -> dict[str, Spec]:
    """Describe every input of a parameter class, in the order of declaration."""
    properties = params.model_json_schema()["properties"]
    described = {}
    for name, field in params.model_fields.items():
        options = properties[name].get("anyOf", [properties[name]])
        schema = options[0]
        labels = _find(field.metadata, Labels)
        symbol = _find(field.metadata, Symbol)
        described[name] = Spec(
            name=name,
            kind="choice" if "enum" in schema else schema["type"],
            title_template=field.title or name,
            description_template=field.description or "",
            default=properties[name].get("default"),
            nullable={"type": "null"} in options,
            low=schema.get("minimum"),
            high=schema.get("maximum"),
            longest=schema.get("maxLength", schema.get("maxItems")),
            choice_templates={key: labels.names[key] if labels else key for key in schema.get("enum", ())},
            none_label=labels.names.get("none", "none") if labels else "none",
            symbol=symbol.text if symbol else None,
            slider=_find(field.metadata, Slider),
            help=_find(field.metadata, Help),
            scv_ranges=labels.scv_ranges if labels else {},
        )
    return described


def _find(metadata: list[Any], kind: type[Marker]) -> Marker | None:
    return next((item for item in metadata if isinstance(item, kind)), None)


def _bound(value: float) -> str:
    return f"{value:,.0f}" if float(value).is_integer() else in_full(value, 12)
