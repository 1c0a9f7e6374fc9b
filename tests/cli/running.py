"""Ways to run the command: in this process where that is enough, or as a user would."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

from click.testing import CliRunner

from lotwise_cli.main import main
from tests.paths import CASES

LOTWISE = Path(sys.executable).with_name("lotwise")
PAPER = CASES / "paper-1.json"


def invoke(*args, problem=None, env=None):
    """Run in this process, with `problem` on standard input."""
    text = None if problem is None else json.dumps(problem)
    env = {"COLUMNS": "80", "LOTWISE_API_KEY": None, **(env or {})}
    return CliRunner().invoke(main, list(map(str, args)), text, env, catch_exceptions=False)


@contextmanager
def started(*args, env=None, **streams):
    """The real command, in a process group of its own as under a shell."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    env = {**os.environ, "COLUMNS": "80", **(env or {})}
    command = [LOTWISE, *map(str, args)]
    with subprocess.Popen(command, text=True, env=env, process_group=0, **streams) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def run(*args, env=None):
    with started(*args, env=env) as process:
        out, err = process.communicate()
    return subprocess.CompletedProcess(args, process.returncode, out, err)


def press_ctrl_c_at(words, process):
    """Once standard error shows these words, interrupt the whole group, as a terminal does."""
    assert any(words in line for line in process.stderr)
    os.killpg(process.pid, signal.SIGINT)
