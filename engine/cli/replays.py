"""`--replay` and `--design` of `waitfront fit`."""

import argparse
from dataclasses import dataclass
from typing import Any

from .. import catalog
from ..core import Invalid, Result, rows, specs
from ..core.progress import progress
from ..core.results import result_from_dict
from ..studies import log_words
from ..studies.fit import LogFit
from ..studies.growth import GrowthParams
from ..studies.log_design import design, design_names
from ..studies.replay import REPLAYS, policy_names, replay, values_by
from .flags import add_flags, given_inputs
from .printing import aligned


@dataclass(frozen=True)
class ReplayFlags:
    """The flags, checked before a long file is read."""

    replayed: str | None
    policy: dict[str, Any]
    settings: list[int | None]
    designed: str | None
    aims: dict[str, Any]


def add_replay_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--replay", choices=list(REPLAYS), help="play the log through this model's simulator")
    parser.add_argument("--over", metavar="1,4,16", help="the limits, thresholds or servers to replay")
    parser.add_argument("--design", choices=list(REPLAYS), help="find by replays what meets the targets")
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


def read_replay_flags(options: argparse.Namespace) -> ReplayFlags:
    _refuse_strays(options)
    growth = given_inputs(options, GrowthParams)
    growth = GrowthParams.model_validate(growth).model_dump(mode="json", include=set(growth))
    policy, settings = _range(options) if options.replay else ({}, [])
    aims = {}
    if options.design:
        params = catalog.find(options.design, "design").params
        aims = {
            name: each
            for name, each in given_inputs(options, params).items()
            if name in design_names(options.design)
        }
        aims = params.model_validate(aims).model_dump(mode="json", include=set(aims))
    return ReplayFlags(options.replay, policy | growth, settings, options.design, aims | growth)


def run_replays(asked: ReplayFlags, fitted: LogFit) -> dict[str, Any]:
    """The keys `replay` and `design` of the record."""
    record: dict[str, Any] = {}
    if model := asked.replayed:
        settings = asked.settings or REPLAYS[model].usual(fitted.overall)
        with progress("Replaying") as report:
            record["replay"] = [
                each.to_dict() for each in replay(fitted, model, asked.policy, settings, report)
            ]
    if asked.designed:
        with progress("Designing") as report:
            record["design"] = design(fitted, asked.designed, asked.aims, report).to_dict()
    return record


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


def _range(options: argparse.Namespace) -> tuple[dict[str, Any], list[int | None]]:
    """The policy, and the settings to replay."""
    replaying, params = REPLAYS[options.replay], catalog.find(options.replay, "exact").params
    texts = [
        *(options.over.split(",") if options.over else ()),
        *filter(None, [vars(options).get(replaying.varies)]),
    ]
    policy = policy_names(options.replay)
    given = {name: value for name, value in given_inputs(options, params).items() if name in policy}
    read = specs(params)[replaying.varies].from_text
    settings = [
        getattr(params.model_validate(given | {replaying.varies: read(text)}), replaying.varies)
        for text in texts
    ]
    return params.model_validate(given).model_dump(mode="json", include=set(policy)), settings


def _replayed(replays: list[Result]) -> str:
    replaying = REPLAYS[replays[0].model]
    varies = replaying.varies
    columns = [
        (source, name)
        for name in replaying.headline
        for source in ("replay", "model")
        if any(name in values_by(source, each) for each in replays)
    ]
    rows = [
        [
            "none" if each.inputs[varies] is None else each.inputs[varies],
            *(values_by(source, each).get(name) for source, name in columns),
        ]
        for each in replays
    ]
    return aligned(
        [[varies, *(name for _, name in columns)], ["", *(source for source, _ in columns)], *rows]
    )


def _designed(found: Result) -> list[str]:
    advice = catalog.recommendation(found)
    setting, aimed = advice.setting, [each.metric.name for each in advice.targets]
    named = [name for name in found.metrics if name not in found.tables["growth"]]
    shown = list(dict.fromkeys([*aimed, *(REPLAYS[found.model].beside or REPLAYS[found.model].headline)]))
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
