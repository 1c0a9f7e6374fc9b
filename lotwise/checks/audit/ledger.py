"""What the audit's checks note for one another, and what they find wrong."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from operator import attrgetter

import numpy as np

from lotwise.data.arrays import Flags, Floats
from lotwise.data.problem import Machine, Problem
from lotwise.data.result import Lot, Maintenance, Result, Sale

TOLERANCE = 1e-6
"""A rule holds if it is met within this share of its own size."""


class Ledger:
    def __init__(self, problem: Problem, result: Result) -> None:
        self.problem, self.result = problem, result
        self.position = {period.id: index for index, period in enumerate(problem.periods)}
        self.findings: list[str] = []
        self.terms: defaultdict[str, float] = defaultdict(float)  # of the profit
        # By machine and period:
        self.working_time: dict[tuple[str, str], float] = {}  # 0 if it is off
        self.work: defaultdict[tuple[str, str], float] = defaultdict(float)  # lots and setups
        # By period:
        self.crew_time: defaultdict[str, float] = defaultdict(float)
        # By product and period:
        self.conforming, self.nonconforming = np.zeros(
            (2, len(problem.products), len(problem.periods))
        )

    def require(self, holds: bool, row: Maintenance | Lot | Sale, fault: str) -> None:
        if not holds:
            places = [key for key in ("product", "machine", "period") if hasattr(row, key)]
            where = ", ".join(f"{key} {getattr(row, key)}" for key in places)
            self.findings.append(f"At {where}: {fault}.")

    def require_all(
        self, holds: Flags, rows: Sequence[Maintenance | Lot | Sale], fault: str
    ) -> None:
        for index in np.flatnonzero(~holds).tolist():
            self.require(False, rows[index], fault)

    def machines(self) -> Iterator[tuple[Machine, tuple[Maintenance, ...]]]:
        """Each machine with its rows, one for each period."""
        count = len(self.position)
        for index, machine in enumerate(self.problem.machines):
            yield machine, self.result.maintenance[index * count : (index + 1) * count]


def figures(rows: Sequence[object], name: str) -> Floats:
    """One field of each row. A figure that is missing comes out as NaN, which passes no check."""
    return np.array(list(map(attrgetter(name), rows)), dtype=np.float64)


def within(amount: float, limit: float | None) -> bool:
    """Whether the amount keeps an upper limit, if there is one."""
    return limit is None or amount <= limit * (1 + TOLERANCE)
