"""How many cores this process may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

CGROUP = Path("/sys/fs/cgroup")


def cores() -> int:
    seen = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(seen, _quota() or seen)


def _quota() -> int | None:
    """The container's CPU quota in cores, or None. A container sees more cores than it may use."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # "max" is no quota
            quota, period = (int(word) for name in names for word in (CGROUP / name).read_text().split())
            return math.ceil(quota / period) if quota > 0 else None
    return None
