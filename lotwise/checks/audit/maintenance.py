"""The rules on what is chosen for each machine and period, and on sums over those choices."""

import math

from lotwise.checks.audit.ledger import TOLERANCE, Ledger, within
from lotwise.data.offers import Offer, crew_time_of, levels_of, offers
from lotwise.data.problem import Machine, Period, PinnedPm, PmLevel
from lotwise.data.result import Maintenance


def check_choices(ledger: Ledger) -> None:
    problem = ledger.problem
    pins = {(pin.machine, pin.period): pin for pin in problem.pinned_pm}
    for machine, rows in ledger.machines():
        levels = {level.id: level for level in levels_of(machine)}
        for t, row in enumerate(rows):
            on_offer = offers(problem, machine, t)
            if pin := pins.get((machine.id, row.period)):
                kept = _keeps(pin, machine, row, shut=not on_offer)
                ledger.require(kept, row, "pinned_pm is not kept")
            _check_working_time(ledger, machine, row, on_offer)
            ledger.require(set(row.levels) <= levels.keys(), row, "an unknown PM level")
            slots = [levels[name] for name in row.levels if name in levels]
            _check_slots(ledger, machine, problem.periods[t], row, slots)


def check_sums(ledger: Ledger) -> None:
    problem = ledger.problem
    if not within(ledger.terms["pm"], problem.pm_budget):
        ledger.findings.append(f"PM spend of {ledger.terms['pm']} is above pm_budget.")
    for period in problem.periods:
        if not within(used := ledger.crew_time[period.id], period.crew_time):
            ledger.findings.append(f"In period {period.id}, PM takes {used}: above crew_time.")
    _check_required_pm(ledger)
    _count_changes(ledger)


def _keeps(pin: PinnedPm, machine: Machine, row: Maintenance, *, shut: bool) -> bool:
    off = shut or pin.idle
    if off:
        return row.idle and (machine.wear == "renewed" or row.levels == tuple(pin.levels))
    return not row.idle and row.levels == tuple(pin.levels) and pin.roster in (None, row.roster)


def _check_working_time(
    ledger: Ledger, machine: Machine, row: Maintenance, on_offer: tuple[Offer, ...]
) -> None:
    time = 0.0
    if row.idle:
        ledger.require(machine.may_idle or not on_offer, row, "the machine may not idle")
        ledger.require(row.roster is None, row, "a roster on an idle machine")
    elif taken := next((offer for offer in on_offer if offer.roster == row.roster), None):
        time = taken.working_time
        ledger.terms["roster"] += taken.cost
    else:
        fault = "the roster is not on offer" if on_offer else "the machine works in a shutdown"
        ledger.require(False, row, fault)
    ledger.working_time[machine.id, row.period] = time
    ledger.require(_states(row.working_time, time), row, "working_time is not the roster's")


def _check_slots(
    ledger: Ledger, machine: Machine, period: Period, row: Maintenance, slots: list[PmLevel]
) -> None:
    carried, count = machine.wear == "carried", len(row.levels)
    time = ledger.working_time[machine.id, period.id]
    if not row.idle:
        ledger.require(count in machine.slot_counts, row, "pm_slots is not kept")
    elif carried:
        ledger.require(count == 1, row, "an idle carried machine has exactly one slot")
    else:
        ledger.require(count == 0, row, "PM on an idle machine")
    if carried:
        fits = within(sum(level.duration for level in slots), time or period.length)
        ledger.require(fits, row, "the PM's duration does not fit in the period")
    # A carried machine's slots start their intervals, and a renewed one's end them.
    times = [time * k / count if carried else time * (k + 1) / (count + 1) for k in range(count)]
    spaced = len(row.times) == count and all(map(_states, row.times, times))
    ledger.require(spaced, row, "the slots' times are not evenly spaced")
    crew_time = sum(crew_time_of(level) for level in slots)
    ledger.require(_states(row.crew_time, crew_time), row, "crew_time is not the levels'")
    ledger.crew_time[period.id] += crew_time


def _states(stated: float | None, time: float) -> bool:
    """A stored result may have been written without its working and crew times."""
    return stated is None or math.isclose(stated, time, rel_tol=TOLERANCE)


def _check_required_pm(ledger: Ledger) -> None:
    rows = {machine.id: rows for machine, rows in ledger.machines()}
    for rule in ledger.problem.required_pm:
        first = 0 if rule.earliest is None else ledger.position[rule.earliest]
        end = None if rule.latest is None else ledger.position[rule.latest] + 1
        window = rows[rule.machine][first:end]
        if not any(level in rule.any_of for row in window for level in row.levels):
            levels = " or ".join(rule.any_of)
            ledger.findings.append(f"The required_pm of {levels} on {rule.machine} is not done.")


def _count_changes(ledger: Ledger) -> None:
    problem, result = ledger.problem, ledger.result
    if (previous := problem.previous_plan) is None:
        return
    covered = {(row.machine, row.period): tuple(row.levels) for row in previous.maintenance}
    planned = {(lot.product, lot.machine, lot.period) for lot in previous.lots if lot.quantity > 0}
    patterns = sum(
        row.levels != covered.get((row.machine, row.period), row.levels)
        for row in result.maintenance
    )
    lots = sum(
        (lot.machine, lot.period) in covered
        and (lot.product, lot.machine, lot.period) not in planned
        for lot in result.lots
    )
    ledger.terms["changes"] = patterns * problem.pm_change_cost + lots * problem.lot_change_cost
