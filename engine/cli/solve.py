"""`waitfront solve MODEL METHOD --input value ...`"""

import argparse
import json

from .. import catalog
from ..results import Result
from .flags import AddParser, add_question, given_inputs, read_flags


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("solve", help="answer one question")
    add_question(parser)
    parser.set_defaults(run=run)


def run(question: argparse.Namespace) -> None:
    params = catalog.find(question.model, question.method).params
    parser = argparse.ArgumentParser(f"waitfront solve {question.model} {question.method}")
    parser.add_argument("--json", action="store_true", help="print the whole record as JSON")
    options = read_flags(parser, question.inputs, params)
    result = catalog.solve(question.model, question.method, **given_inputs(options, params))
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
