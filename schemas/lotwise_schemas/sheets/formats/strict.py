"""Strict Open XML, which differs from the usual kind in little but the names of its namespaces."""

import io
from typing import IO, Any
from zipfile import ZipFile

_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL = b"http://schemas.openxmlformats.org/"
_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}
_START = 2**16


def is_strict(archive: ZipFile) -> bool:
    return "_rels/.rels" in archive.namelist() and _STRICT in archive.read("_rels/.rels")


class TransitionalZip(ZipFile):
    """Gives each part with the usual namespaces."""

    def open(self, name: Any, *args: Any, **kwargs: Any) -> IO[bytes]:
        file = super().open(name, *args, **kwargs)
        # A sheet may be too large to hold, and names its namespaces at its start.
        start = file.read(_START if str(name).startswith("xl/worksheets/") else -1)
        for strict, usual in _NAMESPACES.items():
            start = start.replace(_STRICT + strict, _USUAL + usual)
        return io.BufferedReader(_Joined(io.BytesIO(start), file))


class _Joined(io.RawIOBase):
    def __init__(self, start: IO[bytes], rest: IO[bytes]) -> None:
        self._start, self._rest = start, rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._start.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
