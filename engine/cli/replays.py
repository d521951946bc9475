"""`--replay` and `--design` of `waitfront fit`."""

import argparse
from collections.abc import Callable, Collection
from typing import Any

from .. import catalog
from ..core import Invalid, Params, Result, result_from_dict, rows, specs
from ..core.progress import progress
from ..readers.options import LogFlags
from ..studies import log_words
from ..studies.fit import LogFit
from ..studies.growth import GrowthParams
from ..studies.log_design import design_names, require_met, search
from ..studies.replay import REPLAYS, policy_names, replay
from .flags import add_flags, given_inputs
from .output import add_report_flags, require_writable, write_report
from .printing import aligned


def add_replay_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--replay", choices=list(REPLAYS), help="play the log through this model's simulator")
    parser.add_argument("--over", metavar="1,4,16", help="the limits, thresholds or servers to replay")
    parser.add_argument("--design", choices=list(REPLAYS), help="find by replays what meets the targets")
    add_report_flags(parser)
    add_flags(parser.add_argument_group("with --replay or --design"), GrowthParams)
    added: set[str] = set()  # two models may share a name
    for model in REPLAYS:
        for title, method, names in (
            (f"with --replay {model} or --design {model}", "exact", _replay_names(model)),
            (f"with --design {model}", "design", design_names(model)),
        ):
            add_flags(
                parser.add_argument_group(title), catalog.find(model, method).params, only={*names} - added
            )
            added |= {*names}


def read_replay_flags(options: argparse.Namespace) -> Callable[[LogFit], dict[str, Any]]:
    """Check the flags before a long file is read. The function gives the record's `replay` and `design`."""
    _refuse_strays(options)
    require_writable(options.report, "report")
    growth = _checked(options, GrowthParams, GrowthParams.model_fields)
    if options.replay:
        params, names = catalog.find(options.replay, "exact").params, policy_names(options.replay)
        varies = REPLAYS[options.replay].varies
        texts = options.over.split(",") if options.over else []
        texts.extend(filter(None, [vars(options).get(varies)]))
        values = map(specs(params)[varies].from_text, texts)
        settings = [_checked(options, params, names, **{varies: value})[varies] for value in values]
        policy = _checked(options, params, names)
    if options.design:
        aims = _checked(options, catalog.find(options.design, "design").params, design_names(options.design))

    def run(fitted: LogFit) -> dict[str, Any]:
        record: dict[str, Any] = {}
        if options.replay:
            with progress("Replaying") as report:
                replays = replay(fitted, options.replay, policy | growth, settings, report)
            record["replay"] = [each.to_dict() for each in replays]
        if options.design:
            with progress("Designing") as report:
                found = search(fitted, options.design, aims | growth, report)
            if options.report:  # if nothing meets the targets, it shows the setting that comes nearest
                write_report(options, found, "log", options.logs, given_inputs(options, LogFlags))
            record["design"] = require_met(found).to_dict()
        return record

    return run


def replay_blocks(record: dict[str, Any]) -> list[str]:
    return [
        *([_replayed([*map(result_from_dict, record["replay"])])] if "replay" in record else ()),
        *(_designed(result_from_dict(record["design"])) if "design" in record else ()),
    ]


def _replay_names(model: str) -> list[str]:
    return [REPLAYS[model].varies, *policy_names(model)]


def _refuse_strays(options: argparse.Namespace) -> None:
    if options.over and not options.replay:
        raise Invalid("--over needs --replay and a model.", ["over"])
    if options.report and not options.design:
        raise Invalid("--report needs --design and a model.", ["report"])
    needs: dict[str, list[str]] = {}
    for model in REPLAYS:
        for flag, names in (("replay", _replay_names(model)), ("design", design_names(model))):
            for name in (*names, *GrowthParams.model_fields):
                needs.setdefault(name, []).append(f"--{flag} {model}")
    given = {f"--replay {options.replay}", f"--design {options.design}"}
    for name, flags in needs.items():
        if name in options and not given & {*flags}:
            wanted = "--replay or --design" if name in GrowthParams.model_fields else " or ".join(flags)
            raise Invalid(f"--{name.replace('_', '-')} needs {wanted}.", [name])


def _checked(
    options: argparse.Namespace, params: type[Params], names: Collection[str], **more: Any
) -> dict[str, Any]:
    """Those of these inputs that the command line gives, and any more, once they are validated."""
    given = {name: value for name, value in given_inputs(options, params).items() if name in names} | more
    return params.model_validate(given).model_dump(mode="json", include=set(given))


def _replayed(replays: list[Result]) -> str:
    replaying = REPLAYS[replays[0].model]
    predictions = [each.diagnostics["model"] or {} for each in replays]
    settings = [each.inputs[replaying.varies] for each in replays]
    columns = [[replaying.varies, "", *("none" if value is None else value for value in settings)]]
    for name in replaying.headline:
        for source, answers in (("replay", replays), ("model", predictions)):
            if any(name in each for each in answers):
                columns.append([name, source, *(each.get(name) for each in answers)])
    return aligned(list(zip(*columns, strict=True)))


def _designed(found: Result) -> list[str]:
    advice = catalog.recommendation(found)
    setting, aimed = advice.setting, [each.metric.name for each in advice.targets]
    named = [name for name in found.metrics if name not in found.tables["growth"]]
    replaying = REPLAYS[found.model]
    shown = list(dict.fromkeys([*aimed, *(replaying.design_metrics or replaying.headline)]))
    choices = [
        [row["name"], *("none" if row[name] is None else row[name] for name in setting), *map(row.get, shown)]
        for row in rows(found.tables["alternatives"])
    ]
    said = [log_words.headroom(found), log_words.kinds_of_growth(found), log_words.second_opinion(found)]
    return [
        f"At {log_words.traffic_in_words(found.inputs)}, choose {advice.setting_in_words()}. "
        + advice.verification_in_words(),
        aligned([[name, found.get(name, "none")] for name in named]),
        aligned([["", *setting, *shown], *choices]),
        "\n".join(filter(None, [*found.diagnostics["remarks"], *said])),
    ]
