"""A different system: eager jobs alone on the server, waiting instead of being lost."""

from functools import lru_cache

from dash import html

from waitfront import Result, catalog, erlang, lps
from waitfront.core import in_full, say
from waitfront.figures.shared_server.heavy_traffic import erlang_figure, lps_figure

from ...frame.page import Chart, Content, Setting, View, panel
from ...frame.url import link
from ...frame.wording import aside, strong
from .inputs import HomeInputs, ask

_VARIABILITIES = (0, 1, 4, 19)
_SHARING, _DIVIDED = catalog.MODELS["lps"].metrics, catalog.MODELS["erlang"].metrics


@panel(
    "heavy-traffic",
    "A different system: what if {eager_jobs} had the server alone, and waited instead of being lost?",
    reads=(
        "eager_load",
        "eager_places",
        "eager_service_rate",
        "speed",
        "tolerant_arrival_rate",
        "tolerant_service_rate",
    ),
)
def draw(setting: Setting[HomeInputs]) -> View:
    inputs = setting.inputs
    stability = ask("stability", inputs)
    places, load = inputs.eager_places, stability["eager_load_at_speed"]
    rate = inputs.eager_service_rate * inputs.speed
    sharing = _sharing_curves(places)
    divided = erlang.heavy_traffic(servers=places, arrival_rate=places * load, mean_service=1)
    shared = lps.formula(limit=places, load=load, percentiles=False) if load < 1 else None
    lps_title = f"Sharing one server: up to {places:,} jobs split the server."
    sharing_page = link("/lps", {"load": load, "limit": places, "mean_service": 1 / rate})
    # The server is split into `places` equal servers, so a job takes `places` times as long on one of them.
    servers = {"arrival_rate": float(f"{load * rate:.12g}"), "mean_service": places / rate, "servers": places}
    erlang_title = f"Separate servers (Erlang C): the server is cut into {places:,} equal servers."
    links = (
        html.A("Explore the one server that is shared", href=sharing_page),
        " · ",
        html.A("Explore the separate ones", href=link("/erlang", servers)),
    )
    return View(
        aside(*links),
        charts=[
            Chart("lps", lps_title, lps_figure(sharing, stability)),
            Chart("erlang", erlang_title, erlang_figure(divided, stability)),
        ],
        notes=[
            _at_your_load(load, shared, divided),
            aside(
                "Variability is how much job sizes differ: 0 if all are alike, 1 if typical, 19 if a few are "
                "huge. It does not change the chance of waiting. Times are in multiples of the average size."
            ),
        ],
        asked=[*sharing, divided, *([shared] if shared else [])],
    )


@lru_cache(maxsize=64)
def _sharing_curves(places: int) -> list[Result]:
    """One result for each of `_VARIABILITIES`. They are cached, since they depend only on `places`."""
    return [lps.heavy_traffic(limit=places, service_scv=scv) for scv in _VARIABILITIES]


def _at_your_load(load: float, shared: Result | None, divided: Result) -> Content:
    opening = say("At your {eager} load of ") + in_full(load, 4)
    lost = _DIVIDED["erlang_b"].cell(divided)
    if shared is None:
        return aside(
            f"{opening} both queues would grow without end; they settle only below 1. "
            f"Turning the overflow away (Erlang B) would lose {lost}."
        )
    return aside(
        f"{opening}, ",
        strong(_SHARING["delay_probability"].cell(shared), "ink"),
        " of jobs would wait for the shared server and ",
        strong(_DIVIDED["erlang_c"].cell(divided), "exact"),
        " for the separate ones. Turning those away instead (Erlang B) would lose ",
        strong(lost, "rival"),
        ".",
    )
