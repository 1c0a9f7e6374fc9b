"""`lotwise solve` from its start to its end, on the largest plants."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from benchmarks.page import duration, memory, percent, write_row
from benchmarks.problems import CORES, asked, chosen, data_of
from benchmarks.processes import SAMPLE_SECONDS, peak_megabytes

_PROBLEMS = ("shop-xl", "wide", "daily")
_LIMITS = (5, 45)
_NO_TIME = 0.001


def measure_time_limits() -> None:
    header = ["Problem", "With no search"]
    for limit in _LIMITS:
        header += [f"Limit {limit} s, so at most {_allowed(limit):g} s", "Gap"]
    for name in chosen(_PROBLEMS):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "plant.json")
            path.write_text(json.dumps(data_of(name)), encoding="utf-8")
            seconds, _, most = _command(path, _NO_TIME)
            row = [f"`{name}`", duration(seconds)]
            for limit in (each * asked.scale for each in _LIMITS):
                seconds, gap, peak = _command(path, limit)
                row += [duration(seconds) + ", missed" * (seconds > _allowed(limit)), percent(gap)]
                most = max(most, peak)
        write_row("time-limits", [*header, "Memory"], [*row, memory(most)])


def _allowed(limit: float) -> float:
    return 1.1 * limit + 3


def _command(problem: Path, limit: float) -> tuple[float, float | None, float]:
    """Its seconds, its plan's gap, and the megabytes of its largest process."""
    plan, lotwise = problem.with_name("plan.json"), Path(sys.executable).with_name("lotwise")
    command = [lotwise, "solve", problem, "-o", plan, f"--time-limit={limit}", f"--workers={CORES}"]
    started, peak = time.monotonic(), 0.0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        while process.returncode is None:
            peak = max(peak, peak_megabytes(process.pid))
            with suppress(subprocess.TimeoutExpired):
                _, errors = process.communicate(timeout=SAMPLE_SECONDS)
    seconds = time.monotonic() - started
    if process.returncode not in (0, 3):  # 3: no plan
        raise RuntimeError(errors.decode())
    return seconds, json.loads(plan.read_bytes())["gap"], peak
