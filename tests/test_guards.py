"""The guards against unsound output must themselves be able to fail."""

import math

import pytest
from dash import html

from support.panels import assert_sound, words
from waitfront.dashboard.frame.page import Chart, View
from waitfront.dashboard.frame.wording import sentence, strong, table


def chart(title="Waits", **trace):
    return Chart("planted", title, {"data": [trace], "layout": {}})


@pytest.mark.parametrize(
    "planted",
    [
        View(table(["Mean wait", "Load"], [["Now", f"{math.nan}"], ["Later", "0.5"]])),
        View(sentence("Lost: ", strong(f"{math.nan:.1%}"), ".")),
        View(sentence("It takes", html.Div("inf"), "seconds")),
        View(notes=sentence(f"It takes {-math.inf}\N{NO-BREAK SPACE}s.")),
        View(notes=sentence(f"The limit is {None}.")),
        View(charts=[chart(y=[1.0, math.nan])]),
        View(charts=[chart(text=[f"L={math.nan}"])]),
        View(charts=[chart(f"At load {math.nan}")]),
    ],
)
def test_a_planted_nan_is_caught(planted):
    with pytest.raises((AssertionError, ValueError)):
        assert_sound(planted)


def test_ordinary_words_pass():
    view = View(table(["Tenant", "Information"], [["None of these", "infinite"]]), [chart(y=[1.0, None])])
    assert words(view) == "Tenant Information None of these infinite"
    assert_sound(view)
