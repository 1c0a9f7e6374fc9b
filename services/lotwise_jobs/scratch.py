"""Temporary folders that do not pile up: each new one clears away those of killed processes."""

import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# The owner holds a lock on this file, which the system lets go however the owner ends.
_LOCK = "owner.lock"


@contextmanager
def scratch_folder(purpose: str) -> Iterator[Path]:
    _clear_abandoned()
    owner, folder = os.getpid(), Path(tempfile.mkdtemp(prefix=f"lotwise-{purpose}-"))
    with (folder / "new.lock").open("wb") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        Path(lock.name).rename(folder / _LOCK)  # Or another could find it before it is held.
        try:
            yield folder
        finally:
            if os.getpid() == owner:  # gunicorn's forked children leave this way too.
                shutil.rmtree(folder, ignore_errors=True)


def _clear_abandoned() -> None:
    for folder in Path(tempfile.gettempdir()).glob("lotwise-*"):
        with suppress(OSError):
            if folder.lstat().st_uid == os.getuid():
                with (folder / _LOCK).open("r+b") as lock:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    shutil.rmtree(folder)
