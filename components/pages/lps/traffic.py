"""The visitor's own log, measured and replayed over a range of limits."""

from waitfront.figures import charts
from waitfront.words import number

from ...features.traffic.log import log_panel
from ...features.traffic.replay import Entry, Telling, replay_panel, series
from ...frame.page import Chart, Content
from ...frame.wording import sentence, strong
from .inputs import LpsInputs

_LIMITS = (*range(1, 51), 64, 80, 100, 128, 200, 256, 512, None)
_WORTH_SAYING = 0.98


def _limit(entry: Entry) -> str:
    return "no limit" if entry["limit"] is None else f"a limit of {entry['limit']:,}"


def _sentence(entries: list[Entry], own: Entry, _inputs: LpsInputs) -> Content:
    def response(entry: Entry) -> float:
        return float(entry["replay"]["mean_response"])

    best = min(entries, key=response)
    predicted = (own["model"] or {}).get("mean_response")
    return sentence(
        f"With {_limit(own)}, your jobs would have taken ",
        strong(f"{number(response(own))} s", "simulated"),
        " on average",
        *(("; the model says ", strong(f"{number(predicted)} s", "formula")) if predicted else ()),
        f". The best replayed is {_limit(best)}, at {number(response(best))} s."
        if response(best) < _WORTH_SAYING * response(own)
        else ". No replayed limit does clearly better.",
    )


def _chart(entries: list[Entry], own: Entry) -> Chart:
    traces = []
    for name, source, colour, dash in (
        ("Replay of your log", "replay", charts.SIMULATED, "solid"),
        ("Model, with both SCVs", "model", charts.FORMULA, "dash"),
        ("Model, if arrivals were Poisson", "model_if_poisson", charts.RIVAL, "dot"),
    ):
        limits, responses = series(entries, source, "limit", "mean_response")
        hover = "K = %{x}: %{y:.3r} s<extra>" + name + "</extra>"
        loads = charts.loads_on_click({"limit": limits})
        traces.append(charts.line(name, limits, responses, colour, dash, hovertemplate=hover, **loads))
    here = series([own], "replay", "limit", "mean_response")
    traces.append(charts.points("Your limit", here[0], here[1], charts.CURRENT, size=14, hoverinfo="skip"))
    responses = [value for trace in traces for value in trace["y"]]
    is_wide = max(responses) > 100 * min(responses)
    figure = charts.figure(
        traces,
        charts.axis("Concurrency limit K", log=True, tickvals=[2**power for power in range(21)]),
        charts.axis("Mean response (seconds)", log=is_wide, rangemode="tozero"),
    )
    return Chart("replay", "Response against the limit. Click a line to load that limit.", figure, wide=True)


_ROWS = (
    "mean_response",
    "mean_wait",
    "delay_probability",
    "response_p95",
    "response_p99",
)

PANELS = (
    log_panel(
        "lps", LpsInputs, lambda fitted: fitted.inputs["lps"] | {"arrival_law": None, "service_law": None}
    ),
    replay_panel("lps", Telling(lambda _: _LIMITS, _sentence, _chart, _ROWS)),
)
