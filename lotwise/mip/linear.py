"""A linear model, built from whole arrays of variables, rows and terms."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from lotwise.data.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Program:
    """Minimise cost · x for lower ≤ x ≤ upper and row_lower ≤ A x ≤ row_upper."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    priority: Ints  # of branching; higher goes first
    row_lower: Floats
    row_upper: Floats
    row: Ints  # A's entries, sorted by row and then column
    column: Ints
    value: Floats

    def with_integers_at(self, values: Floats) -> "Program":
        """The linear program that is left once the integers are rounded and fixed."""
        lower = np.where(self.integer, np.rint(values), self.lower)
        upper = np.where(self.integer, lower, self.upper)
        return replace(self, lower=lower, upper=upper, integer=np.zeros_like(self.integer))


class Builder:
    def __init__(self) -> None:
        self._variables: list[Floats] = []
        self._rows: list[Floats] = []
        self._terms: list[tuple[Ints, Ints, Floats]] = []
        self.variable_count = 0
        self._row_count = 0

    def variables(
        self,
        count: int,
        *,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
        priority: int = 0,
    ) -> Ints:
        self._variables.append(_stack(count, cost, lower, upper, integer, priority))
        self.variable_count += count
        return np.arange(self.variable_count - count, self.variable_count)

    def rows(self, count: int, *, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        self._rows.append(_stack(count, lower, upper))
        self._row_count += count
        return np.arange(self._row_count - count, self._row_count)

    def add(self, rows: Ints, variables: Ints, factors: ArrayLike = 1.0) -> None:
        """Add factor · variable to each row."""
        rows, variables = np.broadcast_arrays(rows, variables)
        self._terms.append((rows, variables, _stack(len(rows), factors)[0]))

    def at_most(self, small: Ints, large: Ints, factors: ArrayLike = 1.0) -> None:
        """small ≤ factor · large, pair by pair."""
        rows = self.rows(len(small), upper=0.0)
        self.add(rows, small)
        self.add(rows, large, np.negative(factors))

    def finish(self) -> Program:
        cost, lower, upper, integer, priority = np.concatenate(self._variables, axis=1)
        row_lower, row_upper = np.concatenate(self._rows, axis=1)
        row, column, value = map(np.concatenate, zip(*self._terms, strict=True))
        keys, place = np.unique(row * self.variable_count + column, return_inverse=True)
        value = np.bincount(place, value, len(keys))
        row, column = np.divmod(keys[value != 0], self.variable_count)
        variables = cost, lower, upper, integer > 0, priority.astype(np.int64)
        return Program(*variables, row_lower, row_upper, row, column, value[value != 0])


def _stack(count: int, *columns: ArrayLike) -> Floats:
    table = np.empty((len(columns), count))
    for index, column in enumerate(columns):
        table[index] = column
    return table
