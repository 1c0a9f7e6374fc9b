"""Filling in what a plan may leave unsaid."""

from collections.abc import Sequence
from dataclasses import replace

from lotwise.checks.inputs.faults import Fault, Refusal
from lotwise.checks.inputs.plans import reference_faults
from lotwise.checks.inputs.wording import listed, quote
from lotwise.checks.space import pattern_count
from lotwise.data.offers import offers
from lotwise.data.own_plan import OwnPattern, OwnPlan
from lotwise.data.problem import NO_PM, Machine, PinnedPm, Problem

_MAX_LISTED = 5


def completed_plan(plan: OwnPlan, problem: Problem) -> OwnPlan:
    """The plan with a full maintenance row for every machine and period, in the problem's order.

    Raises `Refusal` if it is no plan of this problem. It may still break the problem's rules.
    """
    if faults := list(reference_faults(vars(plan), problem)):
        raise Refusal(faults)
    given = {(row.machine, row.period): row for row in plan.maintenance}
    pins = {(pin.machine, pin.period): pin for pin in problem.pinned_pm}
    rows = []
    for machine in problem.machines:
        missing = []
        for t, period in enumerate(problem.periods):
            cell = machine.id, period.id
            on_offer = [offer.roster for offer in offers(problem, machine, t)]
            row = given.get(cell) or _implied(machine, period.id, on_offer, pins.get(cell))
            rows += [_filled(machine, row, on_offer, pins.get(cell))] if row else []
            missing += [] if row else [period.id]
        faults += [_missing(machine, missing)] if missing else []
    if faults:
        raise Refusal(faults)
    return OwnPlan(maintenance=tuple(rows), lots=plan.lots)


def _implied(
    machine: Machine, period: str, on_offer: Sequence[str | None], pin: PinnedPm | None
) -> OwnPattern | None:
    """The row that goes without saying, if the problem leaves no choice."""
    row = OwnPattern(machine=machine.id, period=period)
    if pin and (on_offer or machine.wear == "carried"):
        settled = pin.idle or pin.roster is not None or len(on_offer) <= 1
        return replace(row, levels=pin.levels, idle=pin.idle) if settled else None
    if machine.wear == "carried":
        has_no_pm = pattern_count(machine) == 1
    else:
        has_no_pm = machine.slot_counts == (0,)
    return row if not on_offer or (has_no_pm and len(on_offer) == 1) else None


def _filled(
    machine: Machine, row: OwnPattern, on_offer: Sequence[str | None], pin: PinnedPm | None
) -> OwnPattern:
    if _is_off(machine, row, shut=not on_offer):
        return replace(row, idle=True, roster=None, levels=row.levels or _no_pm(machine, off=True))
    named = pin.roster if pin and row.roster is None else row.roster
    roster = next(iter(on_offer), None) if named is None else named
    return replace(row, roster=roster, levels=row.levels or _no_pm(machine, off=False))


def _is_off(machine: Machine, row: OwnPattern, *, shut: bool) -> bool:
    if machine.wear == "carried":
        return row.idle or shut
    # A renewed machine cannot work with its slots empty, so nothing else can be meant.
    can_only_idle = machine.may_idle and not machine.rosters and 0 not in machine.slot_counts
    return row.idle or (not row.levels and (shut or can_only_idle))


def _no_pm(machine: Machine, *, off: bool) -> tuple[str, ...]:
    if machine.wear == "renewed":
        return ()
    return (NO_PM,) * (1 if off else machine.slot_counts[0])


def _missing(machine: Machine, periods: list[str]) -> Fault:
    names = [quote(str(period)) for period in periods[:_MAX_LISTED]]
    names += [f"{len(periods) - _MAX_LISTED} more"] * (len(periods) > _MAX_LISTED)
    detail = f"Machine {quote(str(machine.id))} has no maintenance row for {listed(names, 'and')}."
    return Fault("missing_row", "/maintenance", detail)


def with_previous_plan_fitted(problem: Problem) -> Problem:
    """Without the rows that no longer apply, and with `none` where a carried machine had no PM."""
    if (plan := problem.previous_plan) is None:
        return problem
    machines = {machine.id: machine for machine in problem.machines}
    periods = {period.id: t for t, period in enumerate(problem.periods)}
    products = {product.id for product in problem.products}

    def with_levels(row: OwnPattern) -> OwnPattern:
        machine = machines[row.machine]
        off = row.idle or not offers(problem, machine, periods[row.period])
        return replace(row, levels=_no_pm(machine, off=off))

    rows = tuple(
        row if row.levels else with_levels(row)
        for row in plan.maintenance
        if row.machine in machines and row.period in periods
    )
    lots = tuple(
        lot
        for lot in plan.lots
        if lot.quantity and lot.product in products
        if lot.machine in machines and lot.period in periods
    )
    fitted = OwnPlan(maintenance=rows, lots=lots) if rows or lots else None
    return replace(problem, previous_plan=fitted)
