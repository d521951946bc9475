"""Every case in tests/reference. Each names where its values come from."""

import json
from pathlib import Path

import pytest

import waitfront

CASES = [
    pytest.param(path.stem, case, id=f"{path.stem}-{case['method']}-{case['name']}")
    for path in sorted((Path(__file__).parents[1] / "reference").glob("*.json"))
    for case in json.loads(path.read_text())
]


@pytest.mark.parametrize(("model", "case"), CASES)
def test_reference_case(model, case):
    result = waitfront.solve(model, case["method"], **case["input"])
    got = {name: result[name] for name in case["expected"]}
    assert got == pytest.approx(case["expected"], rel=case["rel_tol"], abs=0)
    json.dumps(result.to_dict(), allow_nan=False)
