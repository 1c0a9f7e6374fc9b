"""The patterns that each cell may choose from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from lotwise.data.arrays import Floats, Ints, highest
from lotwise.data.problem import Machine, Problem
from lotwise.formulation.plant import Plant
from lotwise.wear.dominance import undominated
from lotwise.wear.patterns import PatternTree, Stopped

IDLE = -1

Imposed = Mapping[int, tuple[int, ...]]
"""By cell, the one pattern that it follows if it works, as positions in `pm_levels`."""


@dataclass(frozen=True)
class Catalogue:
    """One table of patterns. Cell c has those from first[c] up to end[c], by rising share.

    Cells of one machine with the same working time share their patterns.
    """

    first: Ints
    end: Ints
    available_time: Floats
    share: Floats  # of the running time that is out of control
    cost: Floats  # PM, inspection, repair and restoration
    pm: Floats
    slots: Ints  # IDLE for a machine that is off
    number: Ints  # in the PatternTree of all patterns with that many slots; 0 if pinned


@dataclass(frozen=True)
class _Setting:
    """What decides a cell's patterns."""

    machine: int
    working_time: float
    pinned: tuple[int, ...] | None
    imposed: tuple[int, ...] | None


# The rows of a table that has a column for each pattern.
_TIME, _SHARE, _COST, _PM, _SLOTS, _NUMBER = range(6)


def build_catalogue(
    problem: Problem, plant: Plant, imposed: Imposed, stop: Callable[[], bool]
) -> Catalogue | None:
    """Compute all patterns and, for a search, drop the dominated ones. None if stopped."""
    worth = _worth_of_share(plant)
    first, end = np.zeros((2, plant.cells), dtype=np.int64)
    tables, count = [], 0
    for setting, cells in _cells_by_setting(problem, plant, imposed).items():
        try:
            table = _patterns(problem, setting, stop)
        except Stopped:
            return None
        if problem.options.method == "search":
            table = _without_dominated(table, float(worth[cells].max()), plant.pm_budget < np.inf)
        tables.append(table[:, np.argsort(table[_SHARE], kind="stable")])
        first[cells], end[cells] = count, count + table.shape[1]
        count += table.shape[1]
    time, share, cost, pm, slots, number = np.concatenate(tables, axis=1)
    return Catalogue(first, end, time, share, cost, pm, slots.astype(int), number.astype(int))


def pinned_levels(problem: Problem) -> dict[int, tuple[int, ...]]:
    """By cell, the positions of its pinned levels in the machine's `pm_levels`."""
    machines = {m.id: index for index, m in enumerate(problem.machines)}
    periods = {p.id: index for index, p in enumerate(problem.periods)}
    pins = {}
    for pin in problem.pinned_pm:
        machine = machines[pin.machine]
        ids = [level.id for level in problem.machines[machine].pm_levels]
        pins[machine * len(periods) + periods[pin.period]] = tuple(map(ids.index, pin.levels))
    return pins


def numbered_levels(machine: Machine, slots: int, number: int) -> tuple[int, ...]:
    """The levels of an unpinned pattern, as positions in the machine's `pm_levels`."""
    base = len(machine.pm_levels)
    return tuple(number // base ** (slots - 1 - slot) % base for slot in range(slots))


def _cells_by_setting(
    problem: Problem, plant: Plant, imposed: Imposed
) -> dict[_Setting, list[int]]:
    cells: dict[_Setting, list[int]] = {}
    pins = pinned_levels(problem)
    for cell, time in enumerate(plant.working_time.tolist()):
        setting = _Setting(cell // plant.periods, time, pins.get(cell), imposed.get(cell))
        cells.setdefault(setting, []).append(cell)
    return cells


def _patterns(problem: Problem, setting: _Setting, stop: Callable[[], bool]) -> Floats:
    def table_of(choices: list[list[int]]) -> Floats:
        f = PatternTree(problem, machine, setting.working_time, choices, stop).figures()
        number = np.arange(len(f.pm))
        slots = np.full(len(number), len(choices))
        return np.stack([f.available_time, f.out_of_control_share, f.cost, f.pm, slots, number])

    machine, idle = problem.machines[setting.machine], np.zeros((6, 1))
    levels, idle[_SLOTS] = list(range(len(machine.pm_levels))), IDLE
    if setting.working_time == 0:
        return idle
    if setting.pinned is not None:
        return table_of([[level] for level in setting.pinned])
    if setting.imposed is None:
        working = [table_of([levels] * slots) for slots in machine.slot_counts]
    else:
        working = [table := table_of([[level] for level in setting.imposed])]
        table[_NUMBER] = sum(k * len(levels) ** i for i, k in enumerate(reversed(setting.imposed)))
    return np.concatenate([idle] * machine.may_idle + working, axis=1)


def _without_dominated(table: Floats, worth_of_share: float, budgeted: bool) -> Floats:
    """Drop a pattern if another has its time, no higher share, and costs enough less.

    "Enough" is whatever the lower share could cost the lots. A budget makes PM spend count on
    its own.
    """
    time, share, cost, pm = table[[_TIME, _SHARE, _COST, _PM]]
    criteria = [-time, share, *([pm] if budgeted else []), cost - worth_of_share * share]
    return table[:, undominated(np.stack(criteria, axis=1))]


def _worth_of_share(plant: Plant) -> Floats:
    """By cell, the most that its lots can lose per unit by which the share falls.

    Usually nothing: a lot shrinks until it yields the same conforming units. But rules may keep it
    from shrinking, or its nonconforming units may sell above cost. It then keeps its size, and
    yields conforming units that may be left over in place of nonconforming ones that would sell.
    """
    lots = plant.lots
    keeps_size = (lots.least > 0) | (plant.nonconforming_cost < 0)
    loss = (plant.surplus_cost - plant.nonconforming_cost).clip(0) * keeps_size
    per_time = lots.rate * lots.nonconforming_rate * loss
    return np.asarray(plant.working_time * highest(lots.cell, per_time, plant.cells).clip(0))
