"""A replayed setting as page content: what it achieves, over time, with growth, and beside the model."""

from collections.abc import Callable
from typing import Any

from waitfront import catalog
from waitfront.core import Metric, Result, capital, rows, say, specs
from waitfront.figures.charts import escaped
from waitfront.figures.log_design import over_time_figure, settings_figure
from waitfront.studies import log_words
from waitfront.studies.log_words import in_seconds
from waitfront.studies.replay import REPLAYS

from ...frame.page import Chart, Content
from ...frame.wording import aside, metric_heading, notice, sentence, strong, table


@in_seconds()
def recommendation(found: Result) -> list[Content]:
    """The chosen setting and what it achieves; or the nearest, and what binds."""
    if not found.diagnostics["meets"]:
        first, _, rest = found.diagnostics["refusal"]["message"].partition(". ")
        return [sentence(strong(f"{first.removesuffix('.')}.", "ink"), " ", rest)]
    record = catalog.recommendation(found)
    return [
        sentence(
            f"For {log_words.traffic_in_words(found.inputs)}, choose ",
            strong(record.setting_in_words(), "ink"),
            ". In a replay: ",
            *achieved(found),
            ".",
        ),
        *map(aside, filter(None, [log_words.headroom(found), *record.remarks])),
    ]


@in_seconds()
def outcome(found: Result) -> list[Content]:
    """What a setting that the visitor chose achieves, and its headroom."""
    chosen = {
        name: value
        for name, value in found.inputs.items()
        if name in (REPLAYS[found.model].varies, "replicas")
    }
    setting = catalog.MODELS[found.model].decision.in_words(chosen)
    when = f"For {log_words.traffic_in_words(found.inputs)}, with {setting}, a replay gives: "
    return [
        sentence(when, *achieved(found), "."),
        *(aside(said) for said in [log_words.headroom(found)] if said),
    ]


@in_seconds()
def achieved(found: Result) -> list[Content]:
    """The metrics that decide, as a list within a sentence."""
    phrases = [
        ("; ", f"{metric.lower_label} ", strong(metric.cell(found), "simulated")) for metric in _shown(found)
    ]
    return [part for each in phrases for part in each][1:]


def whose(found: Result) -> str:
    """Which setting was replayed, as the end of a sentence."""
    if found.method != "design":
        return "at the setting on the sliders"
    role = "recommended" if found.diagnostics["meets"] else "nearest"
    return f"at the {role} setting, {catalog.recommendation(found).setting_in_words()}"


@in_seconds()
def settings_chart(found: Result, name: str = "log-settings") -> Chart:
    varies = REPLAYS[found.model].varies
    title, metric = specs(catalog.find(found.model, "exact").params)[varies].title, log_words.leading(found)
    figure = settings_figure(found, varies, escaped(title), metric, catalog.recommendation(found).targets)
    return Chart(name, "Each point is a replay of the whole log.", figure, True)


@in_seconds()
def over_time_charts(found: Result, prefix: str) -> list[Chart]:
    known, targets = catalog.MODELS[found.model].metrics, catalog.recommendation(found).targets
    shaded = "".join(
        f" The {event} is shaded." for event in ("spike", "outage") if event in found.diagnostics
    )
    # Bars of no height would make a blank chart.
    names = [name for name in REPLAYS[found.model].over_time if any(found.tables["timeline"].get(name, ()))]
    return [
        Chart(
            f"{prefix}-{name.replace('_', '-')}",
            f"{known[name].label} over time, {whose(found)}.{shaded}",
            over_time_figure(found, known[name], targets),
            wide=len(names) % 2 == 1 and name == names[-1],
        )
        for name in names
    ]


@in_seconds()
def growth(found: Result) -> list[Content]:
    """Compare the two kinds of growth side by side, if there is any growth."""
    if not (said := log_words.kinds_of_growth(found)):
        return []
    kinds = replays_table(
        found, "growth", "How the traffic grows", lambda row: capital(log_words.grown_by(row["growth_by"]))
    )
    is_fragile = len({*found.tables["growth"]["meets"]}) > 1
    return [(notice if is_fragile else aside)(said), kinds]


@in_seconds()
def second_opinion(found: Result) -> list[Content]:
    opinion = found.diagnostics["second_opinion"]
    said = (notice if log_words.disagreement(found) else aside)(log_words.second_opinion(found))
    if opinion["model"] is None:
        return [said]
    lines = [
        [metric.label, metric.cell(found), metric.cell(opinion["model"])]
        for metric in _shown(found)
        if metric.name in opinion["model"]
    ]
    how = (
        "calculated exactly" if opinion["by"] == "exact" else "simulated" + ", roughly" * opinion["is_rough"]
    )
    return [
        said,
        table(["At this setting", strong("Replay", "simulated"), strong("Model", "formula")], lines),
        aside(
            say(f"The model has independent {{jobs}} with this traffic’s measured averages, and is {how}.")
        ),
    ]


def replays_table(found: Result, name: str, heading: str, name_of: Callable[[Any], Content]) -> Content:
    metrics, has_targets = _shown(found), bool(found.diagnostics["binds"])
    lines = [
        [
            name_of(row),
            *(each.cell(row) for each in metrics),
            *["yes" if row["meets"] else "no"] * has_targets,
        ]
        for row in rows(found.tables[name])
    ]
    headings = [metric_heading(metric, found.inputs) for metric in metrics]
    return table([heading, *headings, *["Meets the targets"] * has_targets], lines)


def _shown(found: Result) -> list[Metric]:
    """The targets' metrics first. Success is left out where nothing can fail."""
    replay = REPLAYS[found.model]
    aimed = [target.metric.name for target in catalog.recommendation(found).targets]
    can_fail = any(
        found.inputs.get(name) is not None for name in ("timeout", "queue_limit", "max_wait")
    ) or found.inputs.get("outage")
    defaults = replay.design_metrics or replay.headline
    usual = [name for name in defaults if can_fail or name != "success_probability"]
    return [catalog.MODELS[found.model].metrics[name] for name in dict.fromkeys([*aimed, *usual])]
