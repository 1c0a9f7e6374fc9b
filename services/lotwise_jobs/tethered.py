"""Ties a process to its parent's life. As a script, `tethered.py PARENT COMMAND…`, it runs COMMAND.

A parent that has threads cannot safely run Python between fork and exec, so its child starts as
this script. That runs without site-packages, and imports little, to start in milliseconds.
"""

import ctypes
import os
import signal
import sys

_PR_SET_PDEATHSIG = 1


def die_with(parent: int) -> None:
    """Only Linux can do this. Elsewhere a child outlives a parent that gets SIGKILL."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


if __name__ == "__main__":
    die_with(int(sys.argv[1]))
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    try:
        os.execvp(sys.argv[2], sys.argv[2:])
    except OSError as error:
        sys.exit(f"Cannot run {sys.argv[2]}: {error.strerror}.")
