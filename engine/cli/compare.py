"""`waitfront compare MODEL --input FIRST,SECOND ...`"""

import argparse
import json

from .. import catalog
from ..core import Invalid
from ..studies.compare import Comparison, compare
from .flags import AddParser, add_question, given_values, read_flags


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("compare", help="simulate two policies on the same arrivals")
    add_question(parser, has_method=False)


def run(question: argparse.Namespace) -> None:
    params = catalog.find(question.model, "simulate").params
    parser = argparse.ArgumentParser(
        f"waitfront compare {question.model}",
        description="Give each input in which the policies differ two values, as FIRST,SECOND.",
    )
    parser.add_argument("--json", action="store_true", help="print the whole record as JSON")
    options = read_flags(parser, question.inputs, params, repeatable=True)
    values = given_values(options, params)
    pairs = {name: each for name, each in values.items() if len(each) > 1}
    if {len(each) for each in pairs.values()} != {2}:
        raise Invalid(
            "Give the inputs in which the policies differ exactly two values, as FIRST,SECOND.", pairs
        )
    first, second = ({name: each[side] for name, each in pairs.items()} for side in (0, 1))
    shared = {name: each[0] for name, each in values.items() if name not in pairs}
    comparison = compare(question.model, first, second, **shared)
    print(json.dumps(comparison.to_dict(), indent=2, allow_nan=False) if options.json else _table(comparison))


def _table(comparison: Comparison) -> str:
    first, second = comparison.first, comparison.second
    width = max(map(len, comparison.difference))
    lines = [
        f"{first.model}, two policies on the same {first.diagnostics['jobs']:,} arrivals",
        f"  {'':<{width}}  {'first':<12}{'second':<12}second - first (95% interval)",
    ]
    for name, gap in comparison.difference.items():
        figures = gap and (
            f"{first[name]:<11.5g} {second[name]:<11.5g} {gap.value:+.4g} ({gap.low:+.4g} to {gap.high:+.4g})"
        )
        lines.append(f"  {name:<{width}}  {figures or 'none'}")
    return "\n".join([*lines, *(f"Note: {each}" for each in dict.fromkeys(first.warnings + second.warnings))])
