"""A history's file on its way to a request."""

from dataclasses import dataclass
from typing import Any

from lotwise_schemas.sheets import Loaded, Source


@dataclass(frozen=True)
class HistoryFile:
    """The request reads it, since its `events` and `columns` say what the file's words mean."""

    source: Source


def read_history(source: Source) -> Loaded[Any]:
    """What a request takes as its `history`, for an uploaded file."""
    return Loaded(HistoryFile(source))
