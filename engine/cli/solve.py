"""`waitfront solve MODEL METHOD --input value ...`"""

import argparse
import json

from .. import catalog
from ..results import Result
from .flags import AddParser, add_flags, given_inputs


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("solve", help="answer one question")
    parser.add_argument("model", help=", ".join(catalog.MODELS))
    parser.add_argument("method", help="formula, exact, simulate or design")
    parser.add_argument("inputs", nargs=argparse.REMAINDER, help="flags; --help after the method lists them")
    parser.set_defaults(run=run)


def run(question: argparse.Namespace) -> None:
    params = catalog.find(question.model, question.method).params
    parser = argparse.ArgumentParser(
        f"waitfront solve {question.model} {question.method}", allow_abbrev=False
    )
    parser.add_argument("--json", action="store_true", help="print the whole record as JSON")
    add_flags(parser, params)
    options, unknown = parser.parse_known_args(question.inputs)
    # Validation names an unknown flag and suggests the nearest one.
    strays = {word[2:].split("=")[0].replace("-", "_"): None for word in unknown if word.startswith("--")}
    if unknown and (not strays or strays.keys() & params.model_fields.keys()):
        parser.error(f"cannot read {' '.join(unknown)}; give each input as --name-with-dashes VALUE")
    result = catalog.solve(question.model, question.method, **given_inputs(options, params) | strays)
    print(json.dumps(result.to_dict(), indent=2, allow_nan=False) if options.json else _table(result))


def _table(result: Result) -> str:
    width = max(map(len, result.metrics))
    lines = [f"{result.model}, {result.method} ({result.kind})"]
    for name, estimate in result.metrics.items():
        line = f"  {name:<{width}}  " + (f"{estimate.value:<12.7g}" if estimate else "none")
        if estimate and estimate.low is not None:
            line += f"  95% interval {estimate.low:.6g} to {estimate.high:.6g}"
        lines.append(line.rstrip())
    return "\n".join([*lines, *(f"Note: {warning}" for warning in result.warnings)])
