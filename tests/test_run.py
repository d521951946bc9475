"""`run.py` on machines unlike this one, with pip simulated."""

import importlib.util
from pathlib import Path

import pytest


@pytest.fixture
def run(tmp_path, monkeypatch):
    spec = importlib.util.spec_from_file_location("run", Path(__file__).parents[1] / "run.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    monkeypatch.setattr(module, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(module, "SCRIPTS", tmp_path / ".venv/bin")
    monkeypatch.setattr(module, "link_sources", lambda: None)
    monkeypatch.setattr(module.venv, "create", lambda folder, **_: folder.mkdir())
    return module


def test_pins_without_wheels_give_way_to_the_ranges_and_an_old_processor_gets_its_polars(run, monkeypatch):
    asked = []
    monkeypatch.setattr(run, "pip", lambda *wanted: asked.append(wanted) or "--requirement" not in wanted)
    monkeypatch.setattr(run, "lacks_avx2", lambda: True)
    run.install("requirements.txt")
    assert asked[1:] == [("--editable", "."), ("polars[rtcompat]",)]
    assert (run.VENV / "requirements.txt.installed").exists()


def test_a_failed_install_names_a_python_and_leaves_nothing(run, monkeypatch):
    monkeypatch.setattr(run, "pip", lambda *_: False)
    with pytest.raises(SystemExit, match=r"with Python 3\.12"):
        run.install("requirements.txt")
    assert not run.VENV.exists()
