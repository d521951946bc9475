import re

from waitfront import catalog


def test_every_described_question_is_answered_as_described(client):
    described = client.get("/api/v1/openapi.json").json
    schemas = described["components"]["schemas"]
    assert set(re.findall(r"#/components/schemas/(\w+)", str(described))) <= schemas.keys()
    assert schemas["shared_server_exact"]["properties"]["eager_load"]["maximum"] == 1000
    for model in catalog.MODELS:
        assert f"/api/v1/{model}/simulate" not in described["paths"]
        assert f"/api/v1/{model}/formula" in described["paths"]
        answer = client.post(f"/api/v1/{model}/formula", json={}).json
        assert answer.keys() == schemas["Result"]["properties"].keys()
        assert answer["inputs"].keys() == schemas[f"{model}_formula"]["properties"].keys()
