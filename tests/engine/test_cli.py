import json

import pytest

import waitfront
from waitfront.cli.main import main


def test_json_is_the_library_record(capsys):
    assert (
        main(
            ["solve", "shared_server", "exact", "--threshold", "none", "--eager-service-rate", "20", "--json"]
        )
        == 0
    )
    expected = waitfront.solve("shared_server", "exact", threshold=None, eager_service_rate=20)
    assert json.loads(capsys.readouterr().out) == expected.to_dict()


def test_the_table_names_each_metric(capsys):
    main(["solve", "shared_server", "formula"])
    assert ["blocking_probability", "0.2398966"] in [
        line.split() for line in capsys.readouterr().out.splitlines()
    ]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("shared_server formula --tolerant-arrival-rate 9", "unstable: "),
        ("shared_server formula --eager-load -1", "Eager load (eager_load) must be"),
        ("shared_server formula --treshold 2", "Did you mean threshold?"),
        ("queue formula", "not_found: "),
    ],
)
def test_a_refusal_goes_to_stderr_with_status_2(capsys, words, said):
    assert main(["solve", *words.split()]) == 2
    printed = capsys.readouterr()
    assert said in printed.err
    assert printed.out == ""
