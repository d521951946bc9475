"""The manual's steps for a fifth model work on a copy of the source."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
HOW_TO = (ROOT / "docs" / "add-a-model.md").read_text(encoding="utf-8")
STEPS = re.findall(r"^`([\w/.]+)`\n\n```(py|diff)\n(.*?)^```", HOW_TO, re.S | re.M)

USE_IT = """
import waitfront
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.page import Setting
from waitfront.dashboard.server import create_app
from waitfront.dashboard.site import PAGES
from waitfront.jobs.queue import JobQueue
from waitfront.jobs.store import open_store
from waitfront.sampling.intervals import judge
from support.panels import assert_sound, words

def lost(places):
    return 0.2 * 0.8**places / (1 - 0.8 ** (places + 1))

formula, exact = (waitfront.solve("mm1k", method) for method in ("formula", "exact"))
assert abs(formula["loss_probability"] - lost(5)) < 1e-12 and abs(exact["loss_probability"] - lost(5)) < 1e-12
assert judge(waitfront.solve("mm1k", "simulate", jobs=200_000), exact, ("mean_number",)) == "agrees"

design = waitfront.solve("mm1k", "design", load=0.8, max_loss=0.01)
assert design["places"] == 14 and lost(14) <= 0.01 < lost(13)
assert design.diagnostics["verified_by"] == "exact" and design.diagnostics["headroom"] > 1

page, client = PAGES[-1], create_app().server.test_client()
setting = Setting(page.inputs(), JobQueue(open_store()))
views = {panel.name: view_of(page, panel, setting) for panel in page.panels}
for view in views.values():
    assert_sound(view)
assert words(views["answer"]).startswith("Choose 14 places.") and views["answer"].charts
assert "Run the check" in words(views["check"]) and "Twice the traffic fails" in words(views["stress"])
opening = {"output": "page.children", "outputs": {"id": "page", "property": "children"}}
address = [{"id": "address", "property": "pathname", "value": "/mm1k"}]
laid_out = client.post("/_dash-update-component", json=opening | {"inputs": address}).text
assert "How much room does the queue need?" in laid_out
assert "Choose 14 places." in client.post("/_review/report", json={"model": "mm1k"}).json["html"]
"""


def test_it_takes_under_300_lines_and_one_edit_to_shared_code():
    assert sum(text.count("\n") for _, kind, text in STEPS if kind == "py") < 300
    assert [path for path, _, _ in STEPS if "mm1k" not in path] == ["engine/catalog.py"]


@pytest.mark.slow
def test_the_new_model_has_a_page_a_simulation_check_and_a_design(tmp_path):
    package = tmp_path / "waitfront"
    folders = {"engine": package, "components": package / "dashboard"}
    for folder, copy in (folders | {name: package / name for name in ("assets", "samples")}).items():
        shutil.copytree(ROOT / folder, copy)
    for path, kind, text in STEPS:
        folder, _, rest = path.partition("/")
        target = folders[folder] / rest
        if kind == "diff":
            old, new = (line[1:] for line in text.splitlines())
            text = target.read_text(encoding="utf-8").replace(old, new)
        target.parent.mkdir(exist_ok=True)
        (target.parent / "__init__.py").touch()
        target.write_text(text, encoding="utf-8")
    places = {
        "PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT / 'tests'}",
        "WAITFRONT_DATA_DIR": str(tmp_path / "data"),
    }
    used = subprocess.run(
        [sys.executable, "-c", USE_IT], cwd=tmp_path, env=os.environ | places, capture_output=True, text=True
    )
    assert used.returncode == 0, used.stderr
