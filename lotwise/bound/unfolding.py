"""A carried machine's states and arcs, period by period."""

import numpy as np

from lotwise.bound.states import merged_states
from lotwise.data.arrays import Floats, Ints, highest
from lotwise.formulation.ageing import at_ages, wear_may_help
from lotwise.formulation.columns import Columns
from lotwise.formulation.instance import Instance


class Unfolding:
    """Ask for a period's columns, and then move on with what they earn.

    `worth` is by cell: what a higher share out of control may gain, as in `at_ages`.
    """

    def __init__(self, instance: Instance, machine: int, states: int, worth: Floats) -> None:
        self._plant, self._catalogue, self._states = instance.plant, instance.catalogue, states
        self._cells = self._plant.cells_of(machine)
        self._worth, self._may_help = worth, wear_may_help(self._plant, machine, worth)
        # By state, or between the two calls by arc:
        self._young = self._old = self._catalogue.youngest[self._cells[:1]]
        self._earned, self._clock = np.zeros(1), 0.0

    def columns_in(self, period: int, offered: Columns) -> Columns:
        """One for each pattern in each state that is young enough for it."""
        table, self._cell = self._catalogue.patterns, int(self._cells[period])
        patterns = offered.pattern[offered.of_cell(self._cell)]
        index, self._tail = np.nonzero(self._young <= table.age_limit[patterns, None])
        self._pattern, self._young = patterns[index], self._young[self._tail]
        self._old = np.minimum(self._old[self._tail], table.age_limit[self._pattern])
        cell = np.full(len(index), self._cell)
        return at_ages(
            self._plant, self._catalogue, cell, self._pattern, self._young, self._old, self._worth
        )

    def move_on(self, earnings: Floats) -> Ints:
        """A row of the states that the columns leave, and one of those that they reach."""
        table, pattern = self._catalogue.patterns, self._pattern
        earned, head = self._earned[self._tail] + earnings, np.zeros_like(self._tail)
        young, old = (table.closing_age(pattern, age) for age in (self._young, self._old))
        if self._cell < self._cells[-1]:
            self._clock += table.working_time[pattern[earned.argmax()]]
            head = merged_states(young - self._clock, earned, self._states, self._may_help)
        count = head.max() + 1
        self._earned, self._old = highest(head, earned, count), highest(head, old, count)
        self._young = -highest(head, -young, count)
        return np.stack([self._tail, head])
