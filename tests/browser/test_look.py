"""How the browser restyles a figure: its layers, its ghost, its marks and its themes."""

import re
from pathlib import Path

import pytest

from support.panels import draw
from waitfront import assets
from waitfront.dashboard.site import PAGES
from waitfront.figures import charts

HOME, LPS = PAGES[:2]
GHOST = "Before the change"
# It also checks that the figure which it was given is left as it was.
WITH_LOOK = """async ([figure, look, previous]) => {
    const [{ withLook }, before] = [await import("/assets/frame/look.mjs"), JSON.stringify(figure)];
    const drawn = withLook({ name: "it", figure }, look, previous);
    if (JSON.stringify(figure) !== before) throw new Error("The figure was changed.");
    return drawn;
}"""


@pytest.fixture(scope="module")
def looked(browser, address):
    page = browser.new_page()
    page.goto(f"{address}/healthz")

    def with_look(figure, previous=None, **look):
        wanted = {key: value if isinstance(value, bool) else {"it": value} for key, value in look.items()}
        return page.evaluate(WITH_LOOK, [figure, wanted, previous])

    yield with_look
    page.close()


def answer(page, **inputs):
    return draw(page, "answer", **inputs).charts[0].figure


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


def test_layers_come_as_static_curve_then_cloud_then_frontier(looked):
    shown = [set(visible(looked(answer(HOME), layers=count))) for count in range(4)]
    assert shown[0] == {"Your policy"}
    assert shown[1] - shown[0] == {"Fixed share"}
    assert shown[2] - shown[1] == {"Other rules", "Achievable region"}
    assert shown[3] - shown[2] == {"Best, approximate", ""}  # its labels have no name


def test_the_ghost_is_the_previous_curve_and_only_where_it_moved(looked):
    now, previous = answer(HOME), answer(HOME, eager_load=0.3)
    before = {trace["name"]: trace for trace in previous["data"]}
    ghosts = [each for each in looked(now, previous)["data"] if each["name"] == GHOST]
    assert before["Fixed share"]["x"] in [ghost["x"] for ghost in ghosts]
    assert before["Other rules"]["x"] not in [ghost["x"] for ghost in ghosts]
    assert sum(ghost["showlegend"] for ghost in ghosts) == 1

    same_region = looked(now, answer(HOME, threshold=5))
    assert {trace["mode"] for trace in same_region["data"] if trace["name"] == GHOST} == {"markers"}
    assert GHOST not in visible(looked(now, answer(HOME, delay_axis="mean_sojourn")))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model)
def test_every_look_keeps_the_numbers(looked, page):
    original = charts.adapted(answer(page))
    figure = looked(original, original, dark=True, large=True, layers=1)
    assert [trace["y"] for trace in figure["data"]] == [trace["y"] for trace in original["data"]]
    assert 0 < len(visible(figure)) < len(original["data"])
    assert figure["layout"]["template"]["layout"]["font"]["size"] > charts.TEMPLATE["layout"]["font"]["size"]
    assert not {*re.findall("#[0-9a-f]{6}", str(original))} & {*re.findall("#[0-9a-f]{6}", str(figure))} - {
        charts.GRID[:7]  # it is faint enough for both themes
    }


def test_every_colour_of_the_charts_has_a_dark_form_that_can_be_read_and_matches_the_prose(looked):
    def dark(colour):
        figure = charts.figure([charts.line("", [], [], colour)], charts.axis("x"), charts.axis("y"))
        return looked(figure, dark=True)["data"][0]["line"]["color"]

    sheet = (Path(assets.__file__).parent / "frame" / "theme.css").read_text()
    prose = dict(re.findall(r"--(\w+): (#\w+);", sheet))
    assert prose["card"] == dark("#ffffff")
    for name in ("formula", "exact", "simulated", "current", "rival", "ink", "muted"):
        assert dark(getattr(charts, name.upper())) == prose[name]
        assert contrast(prose[name], prose["card"]) >= 4.5
    sources = " ".join(path.read_text() for path in Path(charts.__file__).parent.rglob("*.py"))
    for colour in {*re.findall('"(#[0-9a-f]{3,8}|white|black)"', sources)} - {charts.GRID}:
        assert dark(colour) != colour
    for colour in (*charts.SERIES, charts.CLOUD):
        assert contrast(dark(colour), prose["card"]) >= 3


def test_a_hidden_layer_leaves_no_filled_area(looked):
    areas = [
        trace for trace in looked(answer(LPS, service_scv=19), layers=0)["data"] if "stackgroup" in trace
    ]
    assert {trace["fillcolor"] for trace in areas} == {"rgba(0,0,0,0)"}


def test_the_axes_widen_to_hold_the_ghost(looked):
    now, before = (answer(LPS, service_scv=19, load=load) for load in (0.8, 0.9))
    tallest = 91  # Pollaczek-Khinchine, at a limit of 1
    assert now["layout"]["yaxis"]["range"][1] < tallest
    assert tallest < looked(now, before)["layout"]["yaxis"]["range"][1] < 1.2 * tallest


def test_a_mark_widens_a_log_axis_and_its_words_stay_text(looked):
    figure = charts.figure([], charts.axis("x", (0, 10)), charts.axis("y", (0.01, 1), log=True))
    layout = looked(figure, marks=[{"text": "<i>", "x": 5, "y": 0.001, "plot": 1}])["layout"]
    [label] = layout["annotations"]
    assert (label["text"], label["x"], label["y"]) == ("<b>&lt;i&gt;</b>", 5, pytest.approx(-3))
    assert layout["yaxis"]["range"][0] < -3


def test_the_top_plots_of_a_stack_take_its_whole_height_and_its_x_axis(looked):
    figure = looked(draw(LPS, "over-time").charts[0].figure, plots=2)
    layout = figure["layout"]
    assert (layout["yaxis2"]["domain"][0], layout["xaxis"]["anchor"], "yaxis3" in layout) == (0, "y2", False)
    assert {trace.get("yaxis", "y") for trace in figure["data"]} == {"y", "y2"}
    assert [label["y"] for label in layout["annotations"]] == pytest.approx(
        [1, layout["yaxis2"]["domain"][1]]
    )
