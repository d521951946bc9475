import pytest

import waitfront


def test_lps_matches_zhang_and_zwarts_figure_2():
    result = waitfront.solve("lps", "formula", load=0.9, limit=15, service_scv=9)
    assert result["mean_response"] == pytest.approx(18.2356, abs=5e-5)
    assert result["delay_probability"] == pytest.approx(0.9**15)


def test_erlang_c_with_two_servers_by_hand():
    assert waitfront.solve("erlang", "exact", arrival_rate=1, mean_service=1, servers=2)[
        "all_busy_probability"
    ] == pytest.approx(1 / 3)


def test_halfin_whitt_at_one_unit_of_spare_capacity():
    result = waitfront.solve("erlang", "formula", arrival_rate=100, mean_service=1, servers=110)
    assert result["all_busy_probability"] == pytest.approx(0.22336, abs=5e-6)
