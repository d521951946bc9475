"""The visitor's own forecast, staffed; and their own log, measured and replayed over a range of servers."""

from typing import Any

from waitfront.figures import charts
from waitfront.models.erlang.params import StaffingParams
from waitfront.models.erlang.targets import METRIC_OF, all_hold, chosen
from waitfront.studies.fit import Fit
from waitfront.studies.replay import server_range
from waitfront.words import percent

from ...features.traffic.forecast import forecast_panel
from ...features.traffic.log import log_panel
from ...features.traffic.replay import Entry, Telling, replay_panel, series
from ...frame.page import Chart, Content
from ...frame.wording import sentence, strong
from . import words
from .inputs import ErlangInputs, to_model

_MOST_REPLAYED = 80
_SHARE = "service_level"


def _sliders(fitted: Fit) -> dict[str, Any]:
    inputs = ErlangInputs.model_validate(fitted.inputs["erlang"])
    return inputs.model_dump(include={"calls", "interval", "mean_service"})


def _sentence(entries: list[Entry], own: Entry, inputs: ErlangInputs) -> Content:
    params = to_model(inputs)
    in_time = "" if params.mean_patience == 0 else f" within {params.answer_within:g} s"
    parts = [
        f"With {words.servers(own['servers'])}, ",
        strong(percent(own["replay"][_SHARE]), "simulated"),
        f" of your calls would have been answered{in_time}",
        *(("; the model says ", strong(percent(own["model"][_SHARE]), "formula")) if own["model"] else ()),
        ".",
    ]
    if any(getattr(params, name) is not None for name in METRIC_OF):
        real, predicted = (
            _fewest(entries, source, params.to(StaffingParams)) for source in ("replay", "model")
        )
        parts += [" Your targets take ", strong(real, "simulated"), " in the replay and "]
        parts += [strong(predicted, "formula"), " in the model."]
    return sentence(*parts)


def _fewest(entries: list[Entry], source: str, targets: StaffingParams) -> str:
    """The replayed numbers of servers may skip some, so the answer may be a range."""
    failing = 0
    for entry in entries:
        if entry[source] and all_hold(chosen(targets), entry[source]):
            servers = entry["servers"]
            return (
                f"{servers:,}"
                if failing + 1 == servers
                else f"{failing + 1:,} to {servers:,}"
                if failing
                else f"at most {servers:,}"
            )
        failing = entry["servers"]
    return f"more than {failing:,}"


def _chart(entries: list[Entry], own: Entry) -> Chart:
    traces = []
    for name, source, colour, dash in (
        ("Replay of your log", "replay", charts.SIMULATED, "solid"),
        ("Model", "model", charts.FORMULA, "dash"),
    ):
        servers, shares = series(entries, source, "servers", _SHARE)
        hover = "%{x} servers: %{y:.1%}<extra>" + name + "</extra>"
        loads = charts.loads_on_click({"servers": servers})
        traces.append(
            charts.line(
                name, servers, shares, colour, dash, mode="lines+markers", hovertemplate=hover, **loads
            )
        )
    x, y = [own["servers"]], [own["replay"][_SHARE]]
    traces.append(charts.points("Your servers", x, y, charts.CURRENT, size=14, hoverinfo="skip"))
    figure = charts.figure(traces, charts.axis("Servers"), charts.share_axis("Calls answered in time"))
    return Chart(
        "replay", "The service level against the servers. Click a point to load it.", figure, wide=True
    )


_ROWS = (
    "service_level",
    "mean_wait",
    "abandon_probability",
    "occupancy",
)

PANELS = (
    forecast_panel(lambda inputs: to_model(inputs).to(StaffingParams), controls=("shrinkage_percent",)),
    log_panel("erlang", ErlangInputs, _sliders),
    replay_panel(
        "erlang",
        Telling(lambda fitted: server_range(fitted, _MOST_REPLAYED), _sentence, _chart, _ROWS),
        to_model,
    ),
)
