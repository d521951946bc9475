"""Parameter classes as command-line flags."""

import argparse
from collections.abc import Callable, Collection
from decimal import Decimal, DecimalException
from typing import Any

from .. import catalog
from ..core import Invalid, Params, Spec, TooLarge, specs, to_text
from ..studies.sweep import MOST_POINTS

AddParser = Callable[..., argparse.ArgumentParser]


def add_question(parser: argparse.ArgumentParser, has_method: bool = True) -> None:
    """The model and the method. The flags after them depend on both, so `read_flags` reads those later."""
    parser.add_argument("model", help=", ".join(catalog.MODELS))
    if has_method:
        parser.add_argument("method", help="formula, exact, simulate or design")
    parser.add_argument("inputs", nargs=argparse.REMAINDER, help="flags; --help in their place lists them")


def read_flags(
    parser: argparse.ArgumentParser, words: list[str], params: type[Params], repeatable: bool = False
) -> argparse.Namespace:
    """Read a method's inputs beside the parser's own flags."""
    parser.allow_abbrev = False
    add_flags(parser, params, repeatable)
    options, unknown = parser.parse_known_args(words)
    strays = {word[2:].split("=")[0].replace("-", "_") for word in unknown if word.startswith("--")}
    if strays and not strays & params.model_fields.keys():
        params.model_validate(dict.fromkeys(sorted(strays)))  # refuses, and suggests the nearest name
    if unknown:
        parser.error(f"cannot read {' '.join(unknown)}; give each input as --name-with-dashes VALUE")
    return options


def add_flags(
    parser: argparse._ActionsContainer,
    params: type[Params],
    repeatable: bool | Collection[str] = False,
    only: Collection[str] | None = None,
) -> None:
    for name, spec in specs(params).items():
        if only is not None and name not in only:
            continue
        about = f"{spec.title}: {spec.allowed} (default {to_text(spec.default)}). {spec.description}"
        bare: dict[str, Any] = {"nargs": "?", "const": "true"} if spec.kind == "boolean" else {}
        parser.add_argument(
            "--" + name.replace("_", "-"),
            action="append" if repeatable is True or name in (repeatable or ()) else "store",
            default=argparse.SUPPRESS,
            metavar="VALUE",
            help=about.replace("%", "%%"),
            **bare,
        )


def given_inputs(options: argparse.Namespace, params: type[Params]) -> dict[str, Any]:
    """The inputs named on the command line, not yet validated."""
    given = vars(options)
    return {name: _value(spec, given[name]) for name, spec in specs(params).items() if name in given}


def _value(spec: Spec, texts: str | list[str]) -> Any:
    """A flag that was repeated gives a tuple."""
    values = tuple(map(spec.from_text, [texts] if isinstance(texts, str) else texts))
    return values if len(values) > 1 else values[0]


def given_values(options: argparse.Namespace, params: type[Params]) -> dict[str, list[Any]]:
    """Per input named on the command line, in that order, its values; they are not yet validated."""
    known = specs(params)
    return {
        name: [known[name].from_text(value) for text in texts for value in _split(known[name], text)]
        for name, texts in vars(options).items()
        if name in known
    }


def _split(spec: Spec, text: str) -> list[str]:
    if spec.kind in ("array", "string"):  # their own text may hold commas
        return [text]
    return listed_values(spec.name, text)


def listed_values(name: str, text: str) -> list[str]:
    """The values in a text such as 1,2,5 or FROM:TO:STEP."""
    return [value for part in text.split(",") for value in (_range(name, part) if ":" in part else [part])]


def _range(name: str, text: str) -> list[str]:
    try:
        # Decimals, so that 0.1:0.3:0.1 ends at exactly 0.3.
        start, stop, step = map(Decimal, text.split(":") if text.count(":") > 1 else [*text.split(":"), "1"])
        steps = (stop - start) / step
        if steps < 0 or not step.is_finite():
            raise ValueError
    except (ValueError, DecimalException):
        raise Invalid(
            f"A range for {name} is FROM:TO:STEP, with a step that leads from one to the other, such as "
            f"0.1:0.9:0.2; got {text[:50]!r}.",
            [name],
        ) from None
    if steps >= MOST_POINTS:
        raise TooLarge(f"A range has at most {MOST_POINTS:,} values. Widen the step of {name}.", [name])
    return [str(start + number * step) for number in range(int(steps) + 1)]
