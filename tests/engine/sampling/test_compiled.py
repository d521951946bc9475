"""The cache of compiled loops, seen from fresh processes."""

import os
import subprocess
import sys

import pytest

HELPER = "from waitfront.sampling.compiled import inlined\n@inlined\ndef part():\n    return {}\n"
LOOP = """
from helper import part
from waitfront.sampling.compiled import compiled
@compiled
def loop():
    return part()
print(loop(), len(loop.dispatcher.stats.cache_hits))
"""


def run(folder, **environment):
    """The loop's value, and whether it came from the cache."""
    inherited = {
        name: value for name, value in os.environ.items() if "NUMBA" not in name and "WAITFRONT" not in name
    }
    printed = subprocess.check_output([sys.executable, "-B", folder / "loop.py"], env=inherited | environment)
    return tuple(map(int, printed.split()))


def write(folder, value):
    (folder / "helper.py").write_text(HELPER.format(value))
    (folder / "loop.py").write_text(LOOP)


@pytest.mark.slow
def test_an_edit_to_an_inlined_helper_is_noticed(tmp_path):
    write(tmp_path, 1)
    assert [run(tmp_path), run(tmp_path)] == [(1, 0), (1, 1)]
    write(tmp_path, 2)
    assert run(tmp_path) == (2, 0)


@pytest.mark.slow
def test_with_the_package_and_home_read_only_it_caches_with_the_jobs_or_not_at_all(tmp_path):
    write(tmp_path, 1)
    (blocked := tmp_path / "__pycache__").touch()  # a file in a folder's place stops root too
    nowhere = {"HOME": str(blocked), "XDG_CACHE_HOME": str(blocked)}
    assert run(tmp_path, **nowhere) == (1, 0)
    assert [run(tmp_path, **nowhere, WAITFRONT_DATA_DIR=str(tmp_path / "data")) for _ in range(2)] == [
        (1, 0),
        (1, 1),
    ]
