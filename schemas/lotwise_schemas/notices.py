"""What a reader skipped or assumed, on its way to whoever gave the input."""

import warnings
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Generic, TypeVar

from lotwise import Notice

_Value = TypeVar("_Value")
_Read = TypeVar("_Read", covariant=True)

# A problem is loaded deep inside requests of many kinds, by schemas that return only a value.
_heard: ContextVar[list[Notice] | None] = ContextVar("heard", default=None)


@dataclass(frozen=True)
class Loaded(Generic[_Read]):
    """What was read, and what the reader skipped or filled in on the way."""

    value: _Read
    warnings: tuple[Notice, ...] = ()


def noted(load: Callable[..., _Value], *arguments: object) -> Loaded[_Value]:
    """`load(*arguments)`, with all that it had to `tell`."""
    heard: list[Notice] = []
    token = _heard.set(heard)
    try:
        return Loaded(load(*arguments), tuple(heard))
    finally:
        _heard.reset(token)


def tell(notice: Notice) -> None:
    """Outside `noted`, as under a plain `load_problem`, it is one of Python's warnings."""
    if (heard := _heard.get()) is None:
        warnings.warn(notice.message, stacklevel=2)
    else:
        heard.append(notice)
