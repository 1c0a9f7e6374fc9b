"""The figures of each PM pattern of one machine, and what following it would earn."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import product

import numpy as np

from lotwise.data.arrays import Floats
from lotwise.data.problem import Machine, PinnedPm, Problem
from lotwise.data.result import Status, StoppedBy
from lotwise.runtime.deadline import Deadline
from lotwise.studies.solves import Solve, advance_solve, result_of
from lotwise.studies.study import Study
from lotwise.wear.patterns import Figures, PatternTree

_FIGURES = tuple(field.name for field in fields(Figures))


@dataclass(frozen=True, kw_only=True, slots=True)
class PatternRow:
    levels: tuple[str, ...]
    available_time: float
    out_of_control_share: float
    expected_failures: float
    shift_probability: float
    pm: float
    inspection: float
    repair: float
    restoration: float
    profit: float | None = None
    status: Status | None = None  # of the solve that found the profit

    @property
    def cost(self) -> float:
        return self.pm + self.inspection + self.repair + self.restoration


@dataclass(frozen=True, kw_only=True)
class PatternTable:
    complete: bool
    machine: str
    period: str
    working_time: float
    patterns: tuple[PatternRow, ...]


@dataclass(frozen=True)
class PatternsDraft:
    figures: Floats | None = None  # a row for each pattern
    solve: Solve | None = None  # while it goes on
    profit: float | None = None
    status: Status | None = None

    @property
    def done(self) -> bool:
        return self.solve is None


@dataclass(frozen=True, kw_only=True)
class PatternsStudy(Study[PatternsDraft, PatternTable]):
    """Part 0 finds the figures. With `profit`, part n + 1 solves for pattern n."""

    kind = "patterns"
    draft_type = PatternsDraft

    problem: Problem
    machine: str
    period: str
    profit: bool = False

    @property
    def parts(self) -> int:
        return 1 + len(self._levels) if self.profit else 1

    def advance(
        self, part: int, drafts: Mapping[int, PatternsDraft], turn: Deadline
    ) -> PatternsDraft:
        if part == 0:
            return PatternsDraft(figures=self._figures())
        problem = self._following(self._levels[part - 1])
        solve = advance_solve(problem, drafts[part].solve if part in drafts else None, turn)
        result = result_of(problem, solve, None)
        return PatternsDraft(None, None if solve.done else solve, result.profit, result.status)

    def conclude(
        self, drafts: Mapping[int, PatternsDraft], stopped_by: StoppedBy | None
    ) -> PatternTable | None:
        if 0 not in drafts or drafts[0].figures is None:
            return None
        unsolved = PatternsDraft(status="no_solution" if self.profit else None)
        rows = []
        for part, (levels, values) in enumerate(
            zip(self._levels, drafts[0].figures.tolist(), strict=True), 1
        ):
            solved, figures = drafts.get(part, unsolved), dict(zip(_FIGURES, values, strict=True))
            rows.append(
                PatternRow(levels=levels, profit=solved.profit, status=solved.status, **figures)
            )
        return PatternTable(
            complete=self.is_complete(drafts),
            machine=self.machine,
            period=self.period,
            working_time=self._working_time,
            patterns=tuple(rows),
        )

    @cached_property
    def _machine(self) -> Machine:
        return next(machine for machine in self.problem.machines if machine.id == self.machine)

    @cached_property
    def _working_time(self) -> float:
        position = [period.id for period in self.problem.periods].index(self.period)
        return self.problem.working_times(self._machine)[position]

    @cached_property
    def _levels(self) -> list[tuple[str, ...]]:
        ids = [level.id for level in self._machine.pm_levels]
        return [each for slots in self._machine.slot_counts for each in product(ids, repeat=slots)]

    def _figures(self) -> Floats:
        machine, tables = self._machine, []
        for slots in machine.slot_counts:
            choices = [range(len(machine.pm_levels))] * slots
            figures = PatternTree(self.problem, machine, self._working_time, choices).figures()
            tables.append(np.stack([getattr(figures, name) for name in _FIGURES], axis=1))
        return np.concatenate(tables)

    def _following(self, levels: tuple[str, ...]) -> Problem:
        """The problem with the machine pinned to this pattern, in place of its own pins."""
        problem = self.problem
        others = [pin for pin in problem.pinned_pm if pin.machine != self.machine]
        pins = [PinnedPm(machine=self.machine, period=p.id, levels=levels) for p in problem.periods]
        return replace(problem, pinned_pm=(*others, *pins))
