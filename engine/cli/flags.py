"""Parameter classes as command-line flags."""

import argparse
from collections.abc import Callable
from typing import Any

from ..fields import specs, to_text
from ..params import Params

AddParser = Callable[..., argparse.ArgumentParser]


def add_flags(parser: argparse.ArgumentParser, params: type[Params]) -> None:
    for name, spec in specs(params).items():
        about = f"{spec.title}: {spec.allowed} (default {to_text(spec.default)}). {spec.description}"
        bare: dict[str, Any] = {"nargs": "?", "const": "true"} if spec.kind == "boolean" else {}
        parser.add_argument(
            "--" + name.replace("_", "-"),
            default=argparse.SUPPRESS,
            metavar="VALUE",
            help=about.replace("%", "%%"),
            **bare,
        )


def given_inputs(options: argparse.Namespace, params: type[Params]) -> dict[str, Any]:
    """The inputs named on the command line, not yet validated."""
    given = vars(options)
    return {name: spec.from_text(given[name]) for name, spec in specs(params).items() if name in given}
