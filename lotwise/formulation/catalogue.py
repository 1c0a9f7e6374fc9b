"""The patterns that each cell may choose from."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats, Ints, Rows
from lotwise.data.problem import Machine, Problem
from lotwise.formulation.choices import Levels, choices_of

IDLE = -1
# Half of what the audit forgives, relative to each rule's own size.
TOLERANCE = 5e-7

Imposed = Mapping[int, tuple[int, ...]]
"""By renewed cell, the one pattern that it follows if it works, as positions in `pm_levels`."""


@dataclass(frozen=True)
class Patterns(Rows):
    """Ways to spend a period: a PM level for each slot, on a roster or off.

    A carried machine's figures depend on its age. Here they are the best of any age that it can
    have in that period, and `ageing` gives the true ones.
    """

    available_time: Floats
    share: Floats  # of the running time that is out of control
    cost: Floats  # PM, inspection, repair and restoration, and the surcharge
    surcharge: Floats  # for the roster, and for changing the previous plan
    use: Floats  # a column for each measure of the limits
    working_time: Floats  # 0 for a machine that is off
    roster: Ints  # its position among the period's offers; IDLE for a machine that is off
    slots: Ints
    # Renewed: its number among all patterns with that many slots, 0 if pinned.
    # Carried: its row in `Catalogue.levels`.
    number: Ints
    # The period ends at the age `retained` · opening age + `added`. Both are 0 if renewed.
    retained: Floats
    added: Floats
    age_limit: Floats  # the highest opening age from which it keeps `max_age`

    def closing_age(self, pattern: Ints, opening_age: Floats) -> Floats:
        return self.retained[pattern] * opening_age + self.added[pattern]


@dataclass(frozen=True)
class Catalogue:
    """Cell c has the patterns from first[c] up to end[c], with like ones side by side.

    Renewed cells of one machine that have the same choice share their patterns.
    """

    first: Ints
    end: Ints
    patterns: Patterns
    levels: Ints  # a column for each slot: positions in the machine's `levels_of`
    youngest: Floats  # by cell: no plan opens it at a lower age
    oldest: Floats  # nor at a higher one

    @property
    def has_no_choice(self) -> bool:
        return bool((self.end - self.first <= 1).all())

    def carried_levels(self, pattern: Ints) -> Ints:
        """Of carried patterns that have the same number of slots."""
        return self.levels[self.patterns.number[pattern], : self.patterns.slots[pattern[0]]]

    def patterns_of(self, cell: int) -> Ints:
        return np.arange(self.first[cell], self.end[cell])


def numbered_levels(machine: Machine, slots: int, number: int) -> tuple[int, ...]:
    """The levels of an unpinned renewed pattern, as positions in the machine's `pm_levels`."""
    base = len(machine.pm_levels)
    return tuple(number // base ** (slots - 1 - slot) % base for slot in range(slots))


def pinned_levels(problem: Problem) -> dict[int, Levels]:
    """By cell, the levels that are pinned there."""
    choices = enumerate(choices_of(problem))
    return {cell: choice.pinned for cell, choice in choices if choice.pinned is not None}
