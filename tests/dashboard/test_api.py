import pytest

import waitfront


def test_http_gives_the_library_record(client):
    response = client.post("/api/v1/shared_server/exact", json={"threshold": 3, "eager_service_rate": 20})
    assert response.json == waitfront.solve("shared_server", "exact", eager_service_rate=20).to_dict()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "body", "status", "code"),
    [
        ("shared_server/formula", '{"tolerant_arrival_rate": 9}', 422, "unstable"),
        ("shared_server/formula", '{"eager_load": NaN}', 422, "invalid"),
        ("shared_server/formula", "{oops", 422, "invalid"),
        ("shared_server/formula", "[1]", 422, "invalid"),
        pytest.param("shared_server/formula", " " * 2_000_000, 413, "too_large", id="huge"),
        ("shared_server/exact", '{"eager_places": 9000}', 422, "too_large"),
        ("shared_server/simulate", "{}", 422, "invalid"),
        ("shared_server/guess", "{}", 404, "not_found"),
        ("nothing", "{}", 404, "not_found"),
        ("jobs", '{"model": [], "method": "simulate"}', 404, "not_found"),
        ("jobs", '{"model": "shared_server", "inputs": 3}', 422, "invalid"),
    ],
)
def test_refusals(client, path, body, status, code):
    response = client.post(f"/api/v1/{path}", data=body)
    assert (response.status_code, response.json["error"]["code"]) == (status, code)


def test_a_job_can_be_followed_and_cancelled(client):
    response = client.post(
        "/api/v1/jobs", json={"model": "shared_server", "method": "simulate", "inputs": {}}
    )
    assert response.status_code == 202
    url = f"/api/v1/jobs/{response.json['id']}"
    assert client.get(url).json["state"] == "queued"
    assert client.delete(url).json["state"] == "cancelled"
    assert client.get("/api/v1/jobs/unknown").status_code == 404
