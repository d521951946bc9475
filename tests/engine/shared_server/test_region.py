import numpy as np
import pytest

from waitfront import shared_server
from waitfront.models.shared_server.region import region

SYSTEMS = [
    shared_server.Params(),
    shared_server.Params(eager_load=0.8),
    shared_server.Params(eager_load=3, sharing="ps", eager_places=50),
    shared_server.Params(eager_load=1, eager_places=1),
]


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_point_is_what_its_policy_achieves(system):
    cloud = region(system).cloud
    for index in range(0, len(cloud.threshold), 100):
        policy = {name: float(getattr(cloud, name)[index]) for name in ("threshold", "p_below", "p_above")}
        result = shared_server.formula(system.replace(**policy))
        assert result["mean_number"] == pytest.approx(cloud.mean_number[index], rel=1e-10)
        assert result["blocking_probability"] == pytest.approx(cloud.blocking[index], rel=1e-10)


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_cloud_lies_inside_the_outline(system):
    found = region(system)
    for policies in (found.cloud, found.static):
        least = np.interp(policies.mean_number, found.frontier.mean_number, found.frontier.blocking)
        assert (policies.blocking >= least - 1e-9).all()
        if found.bounded:
            most = np.interp(
                policies.mean_number, found.far_side.mean_number[::-1], found.far_side.blocking[::-1]
            )
            assert (policies.blocking <= most + 1e-9).all()


def test_an_unbounded_region_approaches_the_work_bound():
    found = region(shared_server.Params(eager_load=0.8))
    assert not found.bounded
    assert found.least_blocking == pytest.approx(0.375) == found.frontier.blocking[-1]


def test_moving_the_threshold_reuses_the_region():
    assert region(shared_server.Params(threshold=2)) is region(shared_server.Params(threshold=9, p_above=0.5))
