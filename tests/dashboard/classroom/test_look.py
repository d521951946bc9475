import copy
import re
from pathlib import Path

import pytest

from support.panels import draw
from waitfront import assets
from waitfront.dashboard.frame.look import Look, with_look
from waitfront.dashboard.site import PAGES
from waitfront.figures import charts
from waitfront.figures.ghost import NAME, with_ghost
from waitfront.figures.layers import revealed, top_plots
from waitfront.figures.marks import Mark, marked, span_of
from waitfront.figures.restyle import CARD, DARK, darkened

HOME = PAGES[0]


def region(look, **inputs):
    view = with_look(draw(HOME, "answer", **inputs), look, lambda query: draw(HOME, "answer", **query))
    return view.charts[0].figure


def visible(figure):
    return [trace["name"] for trace in figure["data"] if trace.get("opacity") != 0]


def contrast(*colours):
    """WCAG's ratio."""

    def luminance(colour):
        parts = [byte / 255 for byte in bytes.fromhex(colour[1:])]
        linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    dim, bright = sorted(map(luminance, colours))
    return (bright + 0.05) / (dim + 0.05)


def test_layers_come_as_static_curve_then_cloud_then_frontier():
    shown = [set(visible(region(Look(layers={"region": count})))) for count in range(4)]
    assert shown[0] == {"Your policy"}
    assert shown[1] - shown[0] == {"Fixed share"}
    assert shown[2] - shown[1] == {"Other rules", "Achievable region"}
    assert shown[3] - shown[2] == {"Best, approximate", ""}  # its labels have no name


def test_the_ghost_is_the_previous_curve_and_only_where_it_moved():
    before = {trace["name"]: trace for trace in region(Look(), eager_load=0.3)["data"]}
    ghosts = [each for each in region(Look(ghost={"eager_load": "0.3"}))["data"] if each["name"] == NAME]
    assert before["Fixed share"]["x"] in [ghost["x"] for ghost in ghosts]
    assert before["Other rules"]["x"] not in [ghost["x"] for ghost in ghosts]
    assert sum(ghost["showlegend"] for ghost in ghosts) == 1

    same_region = region(Look(ghost={"threshold": "5"}))
    assert {trace["mode"] for trace in same_region["data"] if trace["name"] == NAME} == {"markers"}
    assert NAME not in visible(region(Look(ghost={"delay_axis": "mean_sojourn"})))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)
def test_every_look_keeps_the_numbers_and_spoils_no_cached_figure(page):
    view = draw(page, "answer")
    [chart] = view.charts
    original = copy.deepcopy(chart.figure)
    look = Look(dark=True, large=True, layers={chart.name: 1}, ghost={})
    figure = with_look(view, look, lambda _: view).charts[0].figure
    assert chart.figure == original
    assert [trace["y"] for trace in figure["data"]] == [trace["y"] for trace in original["data"]]
    assert 0 < len(visible(figure)) < len(original["data"])
    assert figure["layout"]["template"]["layout"]["font"]["size"] > charts.TEMPLATE["layout"]["font"]["size"]
    assert not [colour for colour in DARK if colour in str(figure)]


def test_dark_colours_can_be_read_and_match_the_prose():
    sheet = (Path(assets.__file__).parent / "frame" / "theme.css").read_text()
    prose = dict(re.findall(r"--(\w+): (#\w+);", sheet))
    assert prose["card"] == CARD
    for name in ("formula", "exact", "simulated", "current", "rival", "ink", "muted"):
        assert DARK[getattr(charts, name.upper())] == prose[name]
        assert contrast(prose[name], CARD) >= 4.5
    for colour in (*charts.SERIES, charts.CLOUD, "#333333", "black"):
        figure = charts.figure([charts.line("", [], [], colour)], charts.axis("x"), charts.axis("y"))
        assert contrast(darkened(figure)["data"][0]["line"]["color"], CARD) >= 3


def limits(**inputs):
    return draw(PAGES[1], "answer", service_scv=19, **inputs).charts[0].figure


def test_a_hidden_layer_leaves_no_filled_area():
    areas = [trace for trace in revealed(limits(), 0)["data"] if "stackgroup" in trace]
    assert {trace["fillcolor"] for trace in areas} == {"rgba(0,0,0,0)"}


def test_the_axes_widen_to_hold_the_ghost():
    now, before = limits(load=0.8), limits(load=0.9)
    tallest = 91  # Pollaczek-Khinchine, at a limit of 1
    assert now["layout"]["yaxis"]["range"][1] < tallest
    assert tallest < with_ghost(now, before)["layout"]["yaxis"]["range"][1] < 1.2 * tallest


def test_a_mark_widens_a_log_axis_and_its_words_stay_text():
    figure = charts.figure([], charts.axis("x", (0, 10)), charts.axis("y", (0.01, 1), log=True))
    layout = marked(figure, [Mark("<i>", 5, 0.001), Mark("no place on a log axis", 5, 0)])["layout"]
    [label] = layout["annotations"]
    assert (label["text"], label["x"], label["y"]) == ("<b>&lt;i&gt;</b>", 5, pytest.approx(-3))
    assert span_of(layout["yaxis"])[0] < 0.001
    assert span_of(figure["layout"]["yaxis"]) == pytest.approx((0.01, 1))


def test_the_top_plots_of_a_stack_take_its_whole_height_and_its_x_axis():
    figure = top_plots(draw(PAGES[1], "over-time").charts[0].figure, 2)
    layout = figure["layout"]
    assert (layout["yaxis2"]["domain"][0], layout["xaxis"]["anchor"], "yaxis3" in layout) == (0, "y2", False)
    assert {trace.get("yaxis", "y") for trace in figure["data"]} == {"y", "y2"}
    assert [label["y"] for label in layout["annotations"]] == pytest.approx(
        [1, layout["yaxis2"]["domain"][1]]
    )
