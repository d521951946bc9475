from hypothesis import given, settings
from hypothesis import strategies as st

from support.panels import assert_sound, draw, words
from waitfront.dashboard.pages.shared_server.page import PAGE


def test_the_sentence_gives_the_exact_chain_only_where_it_parts_from_the_limit():
    assert "gives 28.0% and 0.42" in words(draw(PAGE, "answer", eager_service_rate=20))
    assert "is within 2% of them" in words(draw(PAGE, "answer", eager_service_rate=1000))


def test_an_unstable_policy_leaves_the_region_drawn():
    view = draw(PAGE, "answer", eager_load=0.8, threshold=None)
    assert "lower the eager load to 0.548" in words(view)
    names = [trace["name"] for trace in view.charts[0].figure["data"]]
    assert "Two-level policies" in names
    assert "Your policy" not in names


def test_the_check_says_when_no_worker_is_running(queue):
    assert "No job worker is running" in words(draw(PAGE, "check", queue, action="run"))


@settings(max_examples=60)
@given(
    eager_load=st.floats(0, 3) | st.just(1000.0),
    tolerant_arrival_rate=st.floats(0.1, 20),
    tolerant_service_rate=st.floats(0.1, 20),
    eager_places=st.integers(1, 50),
    threshold=st.integers(0, 40) | st.none(),
    sharing=st.sampled_from(["cd", "ps"]),
)
def test_every_slider_position_draws_sound_charts(**inputs):
    for panel in ("answer", "heavy-traffic"):
        view = draw(PAGE, panel, **inputs)
        assert view.charts
        assert_sound(view)


def test_your_own_threshold_is_always_named_on_the_frontier():
    for threshold in range(1, 12):
        traces = draw(PAGE, "answer", threshold=threshold).charts[0].figure["data"]
        assert f"L={threshold}" in next(trace for trace in traces if "Frontier" in trace["name"])["text"]
