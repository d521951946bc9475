"""The Dockerfile's steps without Docker: its files make a wheel that runs in an empty environment."""

import json
import re
import shutil
import subprocess
import sys
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest

from support.home_journey import move_each_slider_and_run_a_check
from support.processes import serving

ROOT = Path(__file__).parents[2]
DOCKERFILE = (ROOT / "Dockerfile").read_text()
FOLDERS = {
    "engine": "waitfront",
    "components": "waitfront/dashboard",
    "assets": "waitfront/assets",
    "samples": "waitfront/samples",
}


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    home = tmp_path_factory.mktemp("image")
    (source := home / "src").mkdir()
    for line in re.findall(r"^COPY (.+) \S+$", DOCKERFILE, re.MULTILINE):
        for name in line.split():
            (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    venv.create(home / "env", with_pip=True)
    pip = [home / "env/bin/python", "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", home, source], check=True)
    # With the pins only as constraints, a dependency missing from pyproject.toml is noticed.
    subprocess.run(
        [*pip, "install", "--no-compile", "--constraint", source / "requirements.txt", *home.glob("*.whl")],
        check=True,
    )
    shutil.rmtree(source)
    return home


def test_the_wheel_holds_every_source_file_and_only_under_waitfront(image):
    shipped = {
        name for name in zipfile.ZipFile(next(image.glob("*.whl"))).namelist() if ".dist-info" not in name
    }
    assert shipped == {
        f"{package}/{path.relative_to(ROOT / folder).as_posix()}"
        for folder, package in FOLDERS.items()
        for path in (ROOT / folder).rglob("[!.]*")
        if path.is_file() and "__pycache__" not in path.parts
    }


def test_the_installed_dashboard_is_healthy_and_runs_figure_2(image, visit):
    with serving(image / "data", [image / "env/bin/waitfront"], cwd=image) as (_, address):
        _, *check = json.loads(re.search(r"HEALTHCHECK .*CMD (.+)", DOCKERFILE).group(1))
        check = [word.replace("http://127.0.0.1:8050", address) for word in check]
        subprocess.run([image / "env/bin/python", *check], check=True)
        page = visit("/", at=address)
        move_each_slider_and_run_a_check(page)
        page.close()


def test_the_lowest_versions_allowed_serve_read_an_upload_and_simulate(image):
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    lowest = [re.sub(r">=([\d.]+)[^;]*", r"==\1", each) for each in wanted]
    venv.create(image / "lowest")
    python = image / "lowest/bin/python"
    install = [sys.executable, "-m", "pip", "--python", python, "install", "--quiet", "--no-compile"]
    subprocess.run([*install, *lowest, *image.glob("*.whl")], check=True)
    subprocess.run([python, "-I", Path(__file__).with_name("use_everything.py"), image / "used"], check=True)
