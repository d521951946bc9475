"""Set up a virtual environment in .venv, then start or test Waitfront. It needs only Python 3.11+.

python3 run.py [FLAGS]       start the dashboard; the flags are those of `waitfront serve`
python3 run.py test [ARGS]   run the tests; the arguments go to pytest
python3 run.py quick [ARGS]  run the quick tests, which need no browser and no Redis
python3 run.py lint          run ruff, mypy and the import rules, then Biome and tsc, which need Node
"""

import ctypes
import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
LINKS = ROOT / ".links"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")
PYTEST = (PYTHON, "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile")
_IN_ORDER = "--no-loadscope-reorder"  # the slow browser files come first, so the workers end together
# Once, rather than by every test server at the same time and at low priority.
_COMPILE = "from waitfront.jobs.work import warm_up_simulators; warm_up_simulators()"
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


def call(*command: str, cwd: Path = ROOT) -> None:
    if status := subprocess.call(command, cwd=cwd):
        sys.exit(status)


def install(requirements: str) -> None:
    """Install the pinned packages and the project, unless nothing has changed since last time."""
    link_sources()
    sources = [ROOT / "pyproject.toml", *sorted(ROOT.glob("requirements*.txt"))]
    wanted = hashlib.sha256(os.fsencode(ROOT) + b"".join(path.read_bytes() for path in sources)).hexdigest()
    stamp = VENV / f"{requirements}.installed"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing into .venv; the first time takes a minute or two.", flush=True)
    is_new = not any(VENV.glob("*.installed"))
    try:
        if not shutil.which("pip", path=SCRIPTS):
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        install_packages(requirements)
        stamp.write_text(wanted)
    finally:
        if is_new and not stamp.exists():
            shutil.rmtree(VENV, ignore_errors=True)


def install_packages(requirements: str) -> None:
    """Only wheels: building Numba or SciPy from source takes long, and then mostly fails."""
    pins = (ROOT / requirements).read_text()
    if not pip("--requirement", requirements, "--editable", "."):
        print("The tested versions cannot be installed here. Trying others that are allowed.", flush=True)
        tools = re.findall(r"(?m)^[\w.-]+(?===)", pins) if requirements != "requirements.txt" else []
        if not pip(*tools, "--editable", "."):
            sys.exit(
                f"The packages cannot be installed for Python {platform.python_version()} on this "
                f"{platform.machine()} machine. Check the network, or run this with Python 3.12, for which "
                "they all have wheels."
            )
    if lacks_avx2() and not pip("polars[rtcompat]"):
        sys.exit("This processor lacks AVX2, so it needs polars[rtcompat], which cannot be installed.")


def pip(*wanted: str) -> bool:
    command = [PYTHON, "-m", "pip", "install", "--quiet", "--only-binary=:all:", *wanted]
    return subprocess.call(command, cwd=ROOT) == 0


def lacks_avx2() -> bool:
    """Polars' usual build crashes on an x86 processor without it, and under Rosetta."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return False
    if sys.platform == "win32":
        return not ctypes.windll.kernel32.IsProcessorFeaturePresent(40)
    with suppress(OSError):
        if sys.platform == "darwin":
            return "AVX2" not in subprocess.getoutput("sysctl -n machdep.cpu.leaf7_features")
        return "avx2" not in Path("/proc/cpuinfo").read_text()
    return False


def apt_install(package: str) -> bool:
    """Install a Debian package, if this user can do so without a password."""
    if not shutil.which("apt-get"):
        return False
    sudo = [] if os.geteuid() == 0 else ["sudo", "--non-interactive"]
    steps = (["update", "-qq"], ["install", "-qq", "--yes", package])
    try:
        return all(subprocess.call([*sudo, "apt-get", *step]) == 0 for step in steps)
    except FileNotFoundError:
        return False


def install_browser() -> None:
    if not (
        os.environ.get("CHROMIUM") or any(map(shutil.which, BROWSERS)) or any(map(apt_install, BROWSERS[:2]))
    ):
        call(PYTHON, "-m", "playwright", "install", "chromium")


def install_redis() -> None:
    if not (shutil.which("redis-server") or apt_install("redis-server")):
        sys.exit(
            "The tests need redis-server on the PATH: install it (apt, brew or conda), then run this again."
        )


def link_sources() -> None:
    """Lay out `waitfront` as links to its folders, since editors and checkers cannot follow pip's mapping."""
    package = LINKS / "waitfront"
    sources = {path.name: path for path in (ROOT / "engine").iterdir() if path.name != "__pycache__"}
    sources |= {"dashboard": ROOT / "components", "assets": ROOT / "assets", "samples": ROOT / "samples"}
    shutil.rmtree(LINKS, ignore_errors=True)
    package.mkdir(parents=True)
    with suppress(OSError):  # Windows allows links only in developer mode
        for name, path in sources.items():
            (package / name).symlink_to(os.path.relpath(path, package), path.is_dir())


def lint() -> None:
    call(PYTHON, "-m", "ruff", "check", ".")
    call(PYTHON, "-m", "ruff", "format", "--check", ".")
    call(PYTHON, "-m", "mypy")
    call(str(SCRIPTS / "lint-imports"), "../.importlinter", "--no-cache", "--no-logo", cwd=LINKS)
    if not (shutil.which("npm") or apt_install("npm")):
        sys.exit("Checking the browser modules needs Node and npm: install them, then run this again.")
    npm = shutil.which("npm") or "npm"  # on Windows it is npm.cmd
    call(npm, "install", "--no-audit", "--no-fund")
    call(npm, "run", "lint")


def serve(flags: list[str]) -> None:
    command = [PYTHON, "-m", "waitfront", "serve", *flags]
    if os.name != "nt":
        os.execv(PYTHON, command)
    sys.exit(subprocess.call(command))


def main(arguments: list[str]) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # servers and tests already use every core
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Waitfront needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install("requirements-dev.txt")
        install_browser()
        install_redis()
        call(PYTHON, "-c", _COMPILE)
        call(*PYTEST, _IN_ORDER, *arguments[1:])
    elif arguments[:1] == ["quick"]:
        install("requirements-dev.txt")
        call(*PYTEST, "-m", "not slow", *arguments[1:])
    elif arguments[:1] == ["lint"]:
        install("requirements-dev.txt")
        lint()
    else:
        install("requirements.txt")
        serve(arguments)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
