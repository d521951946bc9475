"""`waitfront solve MODEL METHOD --input value ...`"""

import argparse
import json
import textwrap

from .. import catalog
from ..core import Infeasible, Result, Table, Unstable, make_result
from .flags import AddParser, add_question, given_inputs, read_flags
from .output import add_report_flags, require_writable, write_report
from .printing import aligned

_MOST_ROWS = 20
_WIDEST = 110  # characters


def add_to(add_parser: AddParser) -> None:
    add_question(add_parser("solve", help="answer one question"))


def run(question: argparse.Namespace) -> None:
    params = catalog.find(question.model, question.method).params
    parser = argparse.ArgumentParser(f"waitfront solve {question.model} {question.method}")
    parser.add_argument("--json", action="store_true", help="print the whole record as JSON")
    parser.set_defaults(report=None)
    if question.method == "design":
        add_report_flags(parser)
    options = read_flags(parser, question.inputs, params)
    require_writable(options.report, "report")
    inputs = given_inputs(options, params)
    try:
        result = catalog.solve(question.model, question.method, **inputs)
    except (Infeasible, Unstable):
        if options.report:  # it then says why nothing can be recommended
            write_report(options, make_result(question.model, "design", "exact", params(**inputs), {}))
        raise
    print(json.dumps(result.to_dict(), indent=2, allow_nan=False) if options.json else _in_words(result))
    if options.report:
        write_report(options, result)


def _in_words(result: Result) -> str:
    width = max(map(len, result.metrics), default=0)
    lines = [f"{result.model}, {result.method} ({result.kind})"]
    if result.method == "design":
        lines += _advice(result)
    for name, estimate in result.metrics.items():
        line = f"  {name:<{width}}  " + (f"{estimate.value:<12.7g}" if estimate else "none")
        if estimate and estimate.low is not None:
            line += f"  95% interval {estimate.low:.6g} to {estimate.high:.6g}"
        lines.append(line.rstrip())
    for name, table in result.tables.items():
        lines += ["", name, textwrap.indent(_abridged(table), "  ")]
    if result.tables and result.warnings:
        lines.append("")
    return "\n".join([*lines, *(f"Note: {warning}" for warning in result.warnings)])


def _advice(design: Result) -> list[str]:
    advice = catalog.recommendation(design)
    opening = "Recommended" if advice.verified_by else "The paper would choose"
    said = [f"{opening}: {advice.setting_in_words()}.", advice.verification_in_words()]
    return [" ".join([*said, advice.headroom_in_words() or ""])]


def _abridged(table: Table) -> str:
    """Format a table to fit a terminal: evenly spaced rows if it is long, the first columns if it is wide."""
    height = len(next(iter(table.values()), []))
    if not height:
        return "no rows"
    count = min(height, _MOST_ROWS)
    places = [step * (height - 1) // max(count - 1, 1) for step in range(count)]
    rows = [list(table), *([cells[place] for cells in table.values()] for place in places)]
    for width in range(len(table), 0, -1):
        text = aligned([row[:width] for row in rows])
        if max(map(len, text.splitlines())) <= _WIDEST:
            break
    cuts = [(count, height, "rows"), (width, len(table), "columns")]
    shown = " and ".join(f"{part} of {whole:,} {noun}" for part, whole, noun in cuts if part < whole)
    return f"{text}\n({shown}; --json gives them all)" if shown else text
