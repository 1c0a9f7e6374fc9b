"""How many cores this process may use."""

import math
import os
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")
# More only wait for one another, and just starting their solvers can overrun a time limit.
_MOST_WORKERS_PER_CORE = 4


def available_cores(cgroup: Path = _CGROUP) -> int:
    """The least of the machine's cores, the process's affinity and its container's CPU limit."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, math.ceil(min(cores or 1, _cpu_limit(cgroup))))


def local_workers(wanted: int | None) -> int:
    """How many chunks a solve or study on this machine evaluates at once."""
    cores = available_cores()
    return min(wanted or cores, _MOST_WORKERS_PER_CORE * cores)


def _cpu_limit(cgroup: Path) -> float:
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((cgroup / f).read_text() for f in files).split())
        except (OSError, ValueError):  # no such cgroup version, or "max"
            continue
        if quota > 0:
            return quota / period
    return math.inf
