"""`waitfront fit LOG...`"""

import argparse
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .. import catalog
from ..errors import Invalid
from ..fields import specs
from ..readers.options import REPEATABLE, FitOptions, LogOptions
from ..readers.reading import Reading
from ..readers.source import load
from ..studies.fit import LogFit, fit, giving_up
from ..studies.replay import REPLAYS, policy_names, replay, usual_settings
from .flags import AddParser, add_flags, given_inputs
from .printing import aligned, print_reading, print_record, print_report
from .progress import progress

_USUAL_SETTINGS = 12


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("fit", help="measure a log of jobs, and replay it", allow_abbrev=False)
    parser.add_argument(
        "logs", nargs="+", type=Path, metavar="LOG", help="a table or a known export; or one for each class"
    )
    parser.add_argument("--json", action="store_true", help="print the whole record as JSON")
    add_flags(parser.add_argument_group("reading the file"), LogOptions, REPEATABLE)
    add_flags(parser.add_argument_group("what to measure"), FitOptions)
    parser.add_argument("--replay", choices=list(REPLAYS), help="play the log through this model's simulator")
    parser.add_argument("--over", metavar="1,4,16", help="the limits, thresholds or servers to replay")
    added: set[str] = set()  # models may share an input
    for model in REPLAYS:
        group = parser.add_argument_group(f"with --replay {model}")
        add_flags(group, catalog.find(model, "exact").params, only=set(_flags_of(model)) - added)
        added.update(_flags_of(model))
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from ..readers.log import read_log  # loads Polars

    how = LogOptions.model_validate(given_inputs(options, LogOptions))
    what = FitOptions.model_validate(given_inputs(options, FitOptions))
    policy, settings = _replay_flags(options)
    reading = Reading()
    with progress("Reading") as report:
        fitted = fit(read_log([load(path) for path in options.logs], how, reading, report), what)
    print_reading(reading, options.json)
    record = fitted.to_dict()
    if model := options.replay:
        settings = settings or usual_settings(model, record, _USUAL_SETTINGS)
        with progress("Replaying") as report:
            record["replay"] = replay(fitted, model, policy, settings, report)
    if options.json:
        print_record(record)
    else:
        blocks = [_measures(fitted), _replayed(record["replay"]) if model else ""]
        print_report(blocks, fitted.warnings)


def _flags_of(model: str) -> tuple[str, ...]:
    return REPLAYS[model].varies, *policy_names(model)


def _replay_flags(options: argparse.Namespace) -> tuple[dict[str, Any], list[int | None]]:
    """The policy and the settings to replay, checked before a long file is read."""
    taken = _flags_of(options.replay) if options.replay else ()
    for model in REPLAYS:
        if strays := [name for name in _flags_of(model) if name in options and name not in taken]:
            raise Invalid(f"--{strays[0].replace('_', '-')} needs --replay {model}.", strays)
    if not options.replay:
        if options.over:
            raise Invalid("--over needs --replay and a model.", ["over"])
        return {}, []
    way, params = REPLAYS[options.replay], catalog.find(options.replay, "exact").params
    texts = [
        *(options.over.split(",") if options.over else ()),
        *filter(None, [vars(options).get(way.varies)]),
    ]
    policy = policy_names(options.replay)
    given = {name: value for name, value in given_inputs(options, params).items() if name in policy}
    read = specs(params)[way.varies].from_text
    settings = [
        getattr(params.model_validate(given | {way.varies: read(text)}), way.varies) for text in texts
    ]
    return params.model_validate(given).model_dump(mode="json", include=set(policy)), settings


def _measures(fitted: LogFit) -> str:
    groups = [*fitted.classes.items(), *([("all jobs", fitted.overall)] if len(fitted.classes) > 1 else ())]
    rows = [[name, *asdict(measured).values()] for name, measured in groups]
    span = "From {first_arrival} to {last_arrival}; times are in seconds.\n".format_map(fitted.to_dict())
    table = span + aligned([["class", *asdict(fitted.overall)], *rows])
    return f"{table}\n\n{aligned(list(told.items()))}" if (told := giving_up(fitted.log)) else table


def _replayed(record: dict[str, Any]) -> str:
    shown, varies, entries = REPLAYS[record["model"]].headline, record["varies"], record["settings"]
    columns = [(source, name) for name in shown for source in ("replay", "model")]
    columns = [
        (source, name) for source, name in columns if any(name in (each[source] or {}) for each in entries)
    ]
    rows = [
        [
            "none" if each[varies] is None else each[varies],
            *((each[source] or {}).get(name) for source, name in columns),
        ]
        for each in entries
    ]
    return aligned(
        [[varies, *(name for _, name in columns)], ["", *(source for source, _ in columns)], *rows]
    )
