"""The figures of each PM pattern of one machine, and what following it would earn."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from lotwise.checks.space import pattern_count
from lotwise.data.arrays import Floats, Ints
from lotwise.data.offers import Offer, levels_of, offers, stretches_per_interval
from lotwise.data.problem import Machine, PinnedPm, Problem
from lotwise.data.result import Status, StoppedBy
from lotwise.runtime.deadline import Deadline
from lotwise.studies.slots import every_pattern, fitting
from lotwise.studies.solves import Solve, advance_solve, result_of
from lotwise.studies.study import Study
from lotwise.wear.carried import CarriedPeriod, level_table
from lotwise.wear.patterns import Figures, PatternTree

_FIGURES = tuple(field.name for field in fields(Figures))
_OF_CARRIED = ("closing_age", "expected_shifts")
# Patterns times stretches that are worked on at once. This bounds the memory.
_BLOCK = 1 << 15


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
    roster: str | None
    working_time: float
    roster_cost: float
    crew_time: float
    closing_age: float | None = None
    expected_shifts: float | None = None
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
    working_time: float  # the longest of its rows'
    opening_age: float | None
    patterns: tuple[PatternRow, ...]


@dataclass(frozen=True)
class PatternsDraft:
    table: Floats | None = None  # a row of figures for each pattern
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
    roster: str | None = None  # None: each that is on offer
    age: float | None = None  # in place of a carried machine's opening age
    profit: bool = False

    @property
    def count(self) -> int:
        """Of the patterns, once for each roster."""
        if self._machine.wear == "renewed":  # which may have too many to list for this
            return pattern_count(self._machine) * len(self._offers)
        return sum(len(patterns) for _, patterns in self._groups)

    @property
    def parts(self) -> int:
        return 1 + self.count if self.profit else 1

    def advance(
        self, part: int, drafts: Mapping[int, PatternsDraft], turn: Deadline
    ) -> PatternsDraft | None:
        if part == 0:
            tables = []
            for table in self._figures():
                if turn.stop():
                    return None
                tables.append(table)
            return PatternsDraft(table=np.concatenate(tables))
        problem = self._following(*self._choices[part - 1])
        solve = advance_solve(problem, drafts[part].solve if part in drafts else None, turn)
        result = result_of(problem, solve, None)
        return PatternsDraft(None, None if solve.done else solve, result.profit, result.status)

    def conclude(
        self, drafts: Mapping[int, PatternsDraft], stopped_by: StoppedBy | None
    ) -> PatternTable | None:
        if 0 not in drafts or (table := drafts[0].table) is None:
            return None
        unsolved = PatternsDraft(status="no_solution" if self.profit else None)
        rows = [
            PatternRow(
                levels=levels,
                roster=offer.roster,
                working_time=offer.working_time,
                roster_cost=offer.cost,
                profit=drafts.get(part, unsolved).profit,
                status=drafts.get(part, unsolved).status,
                **dict(zip(("crew_time", *_FIGURES, *_OF_CARRIED), values, strict=False)),
            )
            for part, ((offer, levels), values) in enumerate(
                zip(self._choices, table.tolist(), strict=True), 1
            )
        ]
        return PatternTable(
            complete=self.is_complete(drafts),
            machine=self.machine,
            period=self.period,
            working_time=max(offer.working_time for offer in self._offers),
            opening_age=self._opening_age,
            patterns=tuple(rows),
        )

    @cached_property
    def _machine(self) -> Machine:
        return next(machine for machine in self.problem.machines if machine.id == self.machine)

    @property
    def _opening_age(self) -> float | None:
        if self._machine.wear != "carried":
            return None
        return (self._machine.opening_age or 0.0) if self.age is None else self.age

    @cached_property
    def _offers(self) -> list[Offer]:
        position = [period.id for period in self.problem.periods].index(self.period)
        on_offer = offers(self.problem, self._machine, position)
        return [offer for offer in on_offer if self.roster in (None, offer.roster)]

    @cached_property
    def _groups(self) -> list[tuple[Offer, Ints]]:
        """The patterns, by roster and slot count. A carried machine's must fit the working time."""
        machine, groups = self._machine, []
        for offer in self._offers:
            for slots in machine.slot_counts:
                patterns = every_pattern(machine, slots)
                if machine.wear == "carried":
                    patterns = fitting(machine, patterns, offer.working_time)
                groups.append((offer, patterns))
        return groups

    @cached_property
    def _choices(self) -> list[tuple[Offer, tuple[str, ...]]]:
        ids = np.array([level.id for level in levels_of(self._machine)], dtype=object)
        return [(offer, tuple(row)) for offer, each in self._groups for row in ids[each].tolist()]

    def _figures(self) -> Iterator[Floats]:
        machine, age = self._machine, self._opening_age
        crew_time = level_table(machine).crew_time

        def table(patterns: Ints, figures: Figures, *more: Floats) -> Floats:
            named = (getattr(figures, name) for name in _FIGURES)
            return np.stack([crew_time[patterns].sum(axis=1), *named, *more], axis=1)

        for offer, patterns in self._groups:
            time, slots = offer.working_time, patterns.shape[1]
            if age is None:
                choices = [range(len(machine.pm_levels))] * slots
                yield table(patterns, PatternTree(self.problem, machine, time, choices).figures())
                continue
            size = max(_BLOCK // (slots * stretches_per_interval(machine, time / slots)), 1)
            for block in np.split(patterns, range(size, len(patterns), size)):
                confidence, ages = self.problem.capacity_confidence, np.full(len(block), age)
                period = CarriedPeriod(machine, confidence, time, block, ages)
                yield table(block, period.figures(), period.closing_age, period.expected_shifts)

    def _following(self, offer: Offer, levels: tuple[str, ...]) -> Problem:
        """The problem with the machine pinned to this pattern, in place of its own pins."""
        problem, machine = self.problem, replace(self._machine, opening_age=self._opening_age)
        pins = [pin for pin in problem.pinned_pm if pin.machine != machine.id]
        for position, period in enumerate(problem.periods):
            pin = PinnedPm(machine=machine.id, period=period.id, levels=levels)
            if rosters := [each.roster for each in offers(problem, machine, position)]:
                pins.append(replace(pin, roster=offer.roster) if offer.roster in rosters else pin)
            elif machine.wear == "carried":
                pins.append(replace(pin, levels=levels[:1], idle=True))
        machines = tuple(machine if each.id == machine.id else each for each in problem.machines)
        return replace(problem, machines=machines, pinned_pm=tuple(pins))
