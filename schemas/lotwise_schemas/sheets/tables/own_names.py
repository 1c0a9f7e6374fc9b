"""What a plant's own headers and sheet names stand for, said once for all of its files."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from lotwise_schemas.sheets.words.headings import headings
from lotwise_schemas.sheets.words.names import name_key

IGNORE = "ignore"
HOW_TO_SAY = "be given in a sheet columns or with --column HEADER=NAME"

_stated: ContextVar[Mapping[str, str] | None] = ContextVar("columns", default=None)


@contextmanager
def stating(columns: Mapping[str, str]) -> Iterator[None]:
    token = _stated.set({**(_stated.get() or {}), **columns})
    try:
        yield
    finally:
        _stated.reset(token)


class OwnNames:
    """A header may be that of one sheet alone, as in `Aufträge!Menge`."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, str], str] = {}
        self.add(_stated.get() or {})

    def add(self, columns: Mapping[str, str]) -> None:
        """What was said earlier holds, so the caller's word goes before the book's."""
        for header, name in columns.items():
            sheet, _, text = header.rpartition("!") if "!" in header[:-1] else ("", "", header)
            self._names.setdefault((name_key(sheet), name_key(text) or text), name)

    def meaning(self, header: str, sheet: str = "") -> str | None:
        if not self._names:
            return None
        texts = (header, *(each.name for each in headings(header) if each.name))
        keys = ((on, name_key(text) or text) for text in texts for on in (name_key(sheet), ""))
        return next((self._names[key] for key in keys if key in self._names), None)
