"""A result's tables reach every front end."""

import json

import waitfront
from support.jobs import drain
from waitfront.cli import solve
from waitfront.cli.main import main
from waitfront.core.results import Result


def test_http_the_schema_jobs_and_json_carry_them(client, queue, capsys):
    tables = waitfront.solve("erlang", "sensitivity").tables
    assert tables and client.post("/api/v1/erlang/sensitivity").json["tables"] == tables
    schemas = client.get("/api/v1/openapi.json").json["components"]["schemas"]
    assert "tables" in schemas["Result"]["properties"]
    job = queue.submit("erlang", "sensitivity", {})
    drain(queue)
    assert client.get(f"/api/v1/jobs/{job}").json["result"]["tables"] == tables
    main(["solve", "erlang", "sensitivity", "--json"])
    assert json.loads(capsys.readouterr().out)["tables"] == tables


def test_the_command_prints_them_and_says_what_it_leaves_out(monkeypatch, capsys):
    tables = {
        "long": {"n": list(range(1000))},
        "wide": {f"column_{n:02}": [n] for n in range(30)},
        "short": {"a": [0.123456789, None]},
        "empty": {"a": []},
    }
    monkeypatch.setattr(solve.catalog, "solve", lambda *_: Result("lps", "x", "exact", {}, {}, tables=tables))
    main(["solve", "lps", "exact"])
    _, long, wide, short, empty = capsys.readouterr().out.split("\n\n")
    assert long.startswith("long\n  n\n  0\n")
    assert long.endswith("  999\n  (20 of 1,000 rows; --json gives them all)")
    assert "10 of 30 columns" in wide
    assert (short, empty) == ("short\n  a\n  0.123457\n  -", "empty\n  no rows\n")
