"""Each maintenance row's ages and figures against the formulas, and its lots against its time."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from lotwise.checks.audit import formulas
from lotwise.checks.audit.ledger import TOLERANCE, Ledger, figures, within
from lotwise.data.arrays import Flags, Floats
from lotwise.data.offers import levels_of
from lotwise.data.problem import Machine, PmLevel, in_period
from lotwise.data.result import Maintenance

# What rounding may add to a probability, a count, or a time's share of the working time.
_ROUNDING = 1e-9
_FIGURES = ("available_time", "out_of_control_share", "expected_failures", "shift_probability")


class _Cell(NamedTuple):
    row: Maintenance
    time: float
    slots: list[PmLevel]
    ages: list[float]  # of a carried machine, after each slot's PM


def check_wear(ledger: Ledger) -> None:
    for machine, rows in ledger.machines():
        # Periods with as many slots and stretches are computed together.
        alike = defaultdict(list)
        for cell in _follow_ages(ledger, machine, rows):
            if cell.row.idle:
                _check_off(ledger, machine, cell)
            else:
                alike[len(cell.slots), _stretches(machine, cell)].append(cell)
        for (_, stretches), cells in alike.items():
            _check_worked(ledger, machine, cells, stretches)


def _follow_ages(ledger: Ledger, machine: Machine, rows: tuple[Maintenance, ...]) -> list[_Cell]:
    levels = {level.id: level for level in levels_of(machine)}
    cells, age = [], machine.opening_age or 0.0
    for t, row in enumerate(rows):
        time = ledger.working_time[machine.id, row.period]
        slots = [levels[name] for name in row.levels]
        if machine.wear == "renewed":
            ageless = row.opening_age is row.closing_age is row.expected_shifts is None
            ledger.require(ageless, row, "a renewed machine has no age or expected_shifts")
            cells.append(_Cell(row, time, slots, []))
            continue
        ages, step = formulas.virtual_ages(machine, age, time, slots), time / len(slots)
        opening, age = age, ages[-1] + step
        for name, true in (("opening_age", opening), ("closing_age", age)):
            stated = getattr(row, name)
            same = stated is not None and abs(stated - true) <= _ROUNDING * (opening + time)
            ledger.require(same, row, f"{name} does not follow from the PM so far")
        if machine.max_age is not None:
            kept = within(max(ages) + step, in_period(machine.max_age, t))
            ledger.require(kept, row, "max_age is not kept")
        cells.append(_Cell(row, time, slots, ages))
    return cells


def _stretches(machine: Machine, cell: _Cell) -> int:
    if machine.inspection_interval is None:
        return 1
    return max(1, math.ceil(cell.time / len(cell.slots) / machine.inspection_interval - 1e-9))


def _check_off(ledger: Ledger, machine: Machine, cell: _Cell) -> None:
    row = cell.row
    for name in (*_FIGURES, "expected_shifts") if machine.wear == "carried" else _FIGURES:
        ledger.require(getattr(row, name) == 0, row, f"{name} is not 0 on an idle machine")
    ledger.require((row.machine, row.period) not in ledger.work, row, "lots on an idle machine")
    ledger.require(row.completion_probability == 1, row, "completion_probability is not 1")
    ledger.terms["pm"] += sum(level.cost for level in cell.slots)


def _check_worked(ledger: Ledger, machine: Machine, cells: list[_Cell], stretches: int) -> None:
    rows, time = [cell.row for cell in cells], np.array([cell.time for cell in cells])
    patterns = [cell.slots for cell in cells]
    if machine.wear == "carried":
        ages = np.array([cell.ages for cell in cells])
        expected = formulas.carried(machine, time, patterns, ages, stretches)
    else:
        published = ledger.problem.accounting == "published"
        expected = formulas.renewed(machine, time, patterns, published=published)
    for name, true in expected.figures.items():
        same = np.isclose(figures(rows, name), true, rtol=TOLERANCE, atol=10 * _ROUNDING)
        ledger.require_all(same, rows, f"{name} is not the pattern's")
    for name, cost in expected.costs.items():
        ledger.terms[name] += float(cost.sum())
    _check_time(ledger, rows, time, expected)


def _check_time(
    ledger: Ledger, rows: list[Maintenance], time: Floats, expected: formulas.Expected
) -> None:
    available, outcomes = figures(rows, "available_time"), expected.outcomes
    confidence, hair = ledger.problem.capacity_confidence, 10 * _ROUNDING * time
    if confidence is None:
        same = np.abs(available - expected.time_left.clip(0)) <= hair
    else:
        same = _is_quantile(outcomes, available, confidence, hair)
    ledger.require_all(same, rows, "available_time is not the pattern's")
    work = np.array([ledger.work.get((row.machine, row.period), 0.0) for row in rows])
    fits = work <= available + TOLERANCE * time
    ledger.require_all(fits, rows, "the lots take more than the available time")
    # V takes single values, so work that is longer by a hair may be far less likely to finish.
    low = np.where(work > 0, outcomes.at_least(work + hair), 1.0)
    high = np.where(work > 0, outcomes.at_least(work - TOLERANCE * time - hair), 1.0)
    stated = figures(rows, "completion_probability")
    likely = (low - TOLERANCE <= stated) & (stated <= high + TOLERANCE)
    ledger.require_all(likely, rows, "completion_probability is not that of the lots")


def _is_quantile(
    outcomes: formulas.Outcomes, time: Floats, confidence: float, hair: Floats
) -> Flags:
    """Whether this time is the largest that V reaches with the confidence, or else 0.

    Testing the definition forgives either answer where rounding decides between two values of V.
    """
    assured = (time == 0) | (outcomes.at_least(time - hair) >= confidence - _ROUNDING)
    largest = outcomes.at_least(time + hair) < confidence + _ROUNDING
    return np.asarray((time >= 0) & assured & largest & (time + hair > outcomes.least()))
