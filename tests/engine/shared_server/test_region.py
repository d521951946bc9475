import numpy as np
import pytest

from support.shared_server import families
from waitfront import catalog, shared_server, solve
from waitfront.core.results import rows
from waitfront.models.shared_server.exact import along_thresholds

SYSTEMS = [
    shared_server.Params(),
    shared_server.Params(eager_load=0.8),
    shared_server.Params(eager_load=3, sharing="ps", eager_places=50),
    shared_server.Params(eager_load=1, eager_places=1),
]
OUTCOMES = ("blocking_probability", "mean_number", "mean_sojourn")


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_point_is_what_its_policy_achieves(system):
    for row in rows(catalog.answer("shared_server", "region", system).tables["region"])[::61]:
        result = shared_server.formula(
            system, **{name: row[name] for name in ("threshold", "p_below", "p_above")}, percentiles=False
        )
        assert [result[name] for name in OUTCOMES] == pytest.approx(
            [row[name] for name in OUTCOMES], rel=1e-10
        )


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_cloud_lies_inside_the_outline(system):
    found = families(system)
    for number, lost in (found["cloud"], found["static"]):
        assert (lost >= np.interp(number, *found["frontier"]) - 1e-9).all()
        if "far_side" in found:
            assert (lost <= np.interp(number, *found["far_side"][:, ::-1]) + 1e-9).all()


def test_an_unbounded_region_approaches_the_work_bound():
    found = families(shared_server.Params(eager_load=0.8))
    assert "far_side" not in found
    assert found["frontier"][1, -1] == pytest.approx(0.375)


def test_moving_the_threshold_reuses_the_region():
    catalog.answer("shared_server", "region", shared_server.Params(threshold=2))
    held = catalog.CACHE.currsize
    catalog.answer("shared_server", "region", shared_server.Params(threshold=9, p_above=0.5))
    assert catalog.CACHE.currsize == held


@pytest.mark.parametrize(("using", "first"), [("formula", 1), ("exact", 0)])
def test_the_frontier_is_the_threshold_policies(using, first):
    table = solve("shared_server", "frontier", using=using, up_to=4, eager_service_rate=5).tables["frontier"]
    assert table["threshold"] == list(range(first, 5))
    for row in rows(table):
        alone = solve("shared_server", using, threshold=row["threshold"], eager_service_rate=5)
        assert [row[name] for name in OUTCOMES] == pytest.approx(
            [alone[name] for name in OUTCOMES], rel=1e-10
        )


@pytest.mark.parametrize(
    "system",
    [
        {},
        {"eager_service_rate": 0.5, "sharing": "ps"},
        {"eager_load": 3, "eager_places": 20, "eager_service_rate": 5},
        {"eager_load": 0.9, "eager_places": 2, "room": 3, "join": 0.7, "patience_rate": 0.5},
        {"speed": 1.7, "tolerant_arrival_rate": 13},
        {"eager_service_rate": 7e5},
        {"eager_service_rate": 0.01},
        # The next four are solved one threshold at a time.
        {"eager_service_rate": 1e-4},
        {"eager_service_rate": 1e7},
        {"eager_service_rate": 20, "flush": True},
        {"eager_load": 0},
    ],
)
def test_the_exact_frontier_agrees_with_the_exact_answer_at_each_threshold(system):
    table = solve("shared_server", "frontier", using="exact", up_to=60, **system).tables["frontier"]
    assert (table["threshold"][0], table["threshold"][-1]) == (0, 60)
    for row in rows(table):
        alone = shared_server.exact(**system, threshold=row["threshold"], percentiles=False)
        assert [row[name] for name in OUTCOMES] == pytest.approx([alone[name] for name in OUTCOMES], rel=1e-8)


@pytest.mark.parametrize("thresholds", [[0], [1], [7], [0, 1, 2], [2, 3, 40]])
def test_one_pass_takes_any_rising_thresholds(thresholds):
    system = shared_server.Params(eager_load=0.8, eager_service_rate=5, percentiles=False)
    lost, number = along_thresholds(system, thresholds)
    alone = [shared_server.exact(system, threshold=each) for each in thresholds]
    assert lost == pytest.approx([each["blocking_probability"] for each in alone], rel=1e-10)
    assert number == pytest.approx([each["mean_number"] for each in alone], rel=1e-10)


def test_a_law_that_the_limit_cannot_honour_is_named():
    assert solve("shared_server", "region", eager_scv=4).kind == "limit"
    found = solve("shared_server", "region", eager_scv=4, room=2)
    assert found.kind == "approximation"
    assert "eager_scv" in found.warnings[0]


def test_a_notebook_gets_frames_from_the_keywords_of_one_policy():
    setting = {"eager_load": 0.3, "threshold": 2}
    frontier, alone = shared_server.frontier(**setting), shared_server.formula(**setting)
    assert frontier.row(1, named=True) == pytest.approx(
        {"threshold": 2} | {name: alone[name] for name in OUTCOMES}
    )
    on_edge = shared_server.region(**setting).filter(family="frontier").select(frontier.columns)
    assert on_edge.to_numpy() == pytest.approx(frontier.to_numpy())
