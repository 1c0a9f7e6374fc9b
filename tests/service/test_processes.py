"""Children that end with their parent, and folders that are cleared away after a kill."""

import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from lotwise_jobs.processes import spawn
from lotwise_jobs.scratch import scratch_folder
from tests.service.cluster import is_gone, kill, until

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux can")


def python(script):
    """A process that has printed a line and now waits, and that line."""
    command = [sys.executable, "-u", "-c", script]
    process = spawn(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    return process, process.stdout.readline().decode().strip()


@linux_only
def test_a_child_dies_with_its_parent():
    parent, pid = python(
        "from lotwise_jobs.processes import spawn; print(spawn(['sleep', '600']).pid); input()"
    )
    child = psutil.Process(int(pid))
    until(lambda: child.name() == "sleep")

    kill(parent)

    until(lambda: is_gone(child))


def test_a_child_is_not_left_to_ignore_the_signals_that_python_does():
    assert spawn(["sh", "-c", "kill -PIPE $$"]).wait() == -signal.SIGPIPE


def test_a_program_that_is_missing_is_named():
    child = spawn(["no-such-program"], stderr=subprocess.PIPE)

    assert child.communicate()[1] == b"Cannot run no-such-program: No such file or directory.\n"


def test_a_new_folder_clears_away_those_of_killed_processes_and_no_others(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    script = "from lotwise_jobs.scratch import *\nwith scratch_folder('a') as f: print(f); input()"
    (killed, abandoned), (living, in_use) = python(script), python(script)
    (tmp_path / "lotwise-of-a-user").mkdir()
    kill(killed)
    assert Path(abandoned).exists()

    with scratch_folder("metrics") as folder:
        assert folder.parent == tmp_path

    assert set(tmp_path.iterdir()) == {Path(in_use), tmp_path / "lotwise-of-a-user"}
    kill(living)
