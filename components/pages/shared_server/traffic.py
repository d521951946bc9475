"""The visitor's own log, measured and replayed over a range of thresholds."""

from waitfront.figures import charts
from waitfront.words import number, percent

from ...features.traffic.log import log_panel
from ...features.traffic.replay import Entry, Telling, replay_panel, series
from ...frame.page import Chart, Content
from ...frame.wording import sentence, strong
from .inputs import HomeInputs

_THRESHOLDS = (*range(41), 50, 70, 100, 200, 500, None)
_LABELLED = (1, 2, 5, 10, 20)


def _sentence(_entries: list[Entry], own: Entry, _inputs: HomeInputs) -> Content:
    def outcome(source: str, concept: str) -> tuple[Content, Content]:
        lost, stay = own[source]["blocking_probability"], own[source]["mean_sojourn"]
        return strong(percent(lost), concept), strong(f"{number(stay)} s", concept)

    lost, stay = outcome("replay", "simulated")
    parts = [
        "Under your policy, ",
        lost,
        " of eager jobs would have been lost and tolerant jobs would have stayed ",
        stay,
    ]
    if own["model"]:
        lost, stay = outcome("model", "formula")
        parts += ["; the model says ", lost, " and ", stay]
    return sentence(*parts, ".")


def _chart(entries: list[Entry], own: Entry) -> Chart:
    traces = []
    for name, source, colour, dash in (
        ("Replay of your log", "replay", charts.SIMULATED, "solid"),
        ("Model", "model", charts.FORMULA, "dash"),
    ):
        thresholds, stays, lost = series(entries, source, "threshold", "mean_sojourn", "blocking_probability")
        labels = [f"L={each}" if source == "replay" and each in _LABELLED else "" for each in thresholds]
        traces.append(
            charts.line(
                name,
                stays,
                lost,
                colour,
                dash,
                mode="lines+markers+text",
                text=labels,
                textposition="top right",
                textfont={"color": colour, "size": 12},
                hovertemplate="L = %{customdata[0]}: %{y:.1%} lost, stay %{x:.3r} s<extra>"
                + name
                + "</extra>",
                **charts.loads_on_click({"threshold": thresholds}),
            )
        )
    here = series([own, own | {"replay": own["model"]}], "replay", "mean_sojourn", "blocking_probability")
    traces.append(charts.points("Your policy", here[0], here[1], charts.CURRENT, size=14, hoverinfo="skip"))
    figure = charts.figure(
        traces, charts.axis("A tolerant job’s mean stay (seconds)"), charts.share_axis("Eager jobs lost")
    )
    return Chart(
        "replay", "Loss against delay as the threshold L varies. Click a point to load it.", figure, wide=True
    )


_ROWS = (
    "blocking_probability",
    "mean_sojourn",
    "sojourn_p95",
    "mean_eager_sojourn",
)

PANELS = (
    log_panel("shared_server", HomeInputs, lambda fitted: fitted.inputs["shared_server"]),
    replay_panel("shared_server", Telling(lambda _: _THRESHOLDS, _sentence, _chart, _ROWS)),
)
