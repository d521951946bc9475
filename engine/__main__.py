import sys
from pathlib import Path

# `python -m` puts the current folder first, where a user's queue.py would hide Python's own.
if sys.path[:1] == [str(Path.cwd())]:
    sys.path.append(sys.path.pop(0))

from .cli.main import main

sys.exit(main())
