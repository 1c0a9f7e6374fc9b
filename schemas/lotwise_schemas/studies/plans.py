"""A planner's own plan. A result is one too: what else it holds is skipped."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any, cast

from marshmallow import EXCLUDE

from lotwise import Machine, Problem
from lotwise.data.offers import levels_of, offers
from lotwise.data.own_plan import OwnLot, OwnPattern, OwnPlan
from lotwise.data.problem import NO_PM, PinnedPm
from lotwise_schemas.faults import Fault, InvalidInput
from lotwise_schemas.fields import Flag, Id, Number
from lotwise_schemas.limits import MAX_SLOTS
from lotwise_schemas.lists import ListOf
from lotwise_schemas.record import Draft, Record, Table
from lotwise_schemas.wording import did_you_mean, listed, quote

_MAX_HINTS = 10
_MAX_LISTED = 5


class _Decisions(Record):
    class Meta:
        unknown = EXCLUDE


class OwnPatternSchema(_Decisions):
    model = OwnPattern
    noun = "maintenance entry"
    named_by = ("machine", "period")

    machine = Id("The id of the machine.")
    period = Id("The id of the period.")
    levels = ListOf("The id of a PM level for each slot.", Id(), longest=MAX_SLOTS)
    idle = Flag("Whether the machine is left off.")
    roster = Id("The id of the roster worked, where more than one is on offer.", required=False)


class OwnLotSchema(_Decisions):
    model = OwnLot
    noun = "lot"
    named_by = ("product", "machine", "period")

    product = Id("The id of the product.")
    machine = Id("The id of the machine.")
    period = Id("The id of the period.")
    quantity = Number("Units to make.", required=True)


class OwnPlanSchema(_Decisions):
    """What it loads is not yet held against a problem: `fit_to_problem` does that."""

    model = OwnPlan
    noun = "plan"

    maintenance = Table(
        "A row for each machine and period, except where it is pinned, shut or has no slots.",
        OwnPatternSchema,
    )
    lots = Table("Every lot that is made.", OwnLotSchema, required=True)

    def build(self, draft: Draft) -> OwnPlan:
        return OwnPlan(maintenance=draft["maintenance"] or (), lots=draft["lots"] or ())


class PreviousPlanSchema(OwnPlanSchema):
    noun = "previous plan"

    maintenance = Table("The machines and periods that it covers.", OwnPatternSchema, required=True)
    lots = Table("Every lot that it made.", OwnLotSchema)


def with_previous_plan_trimmed(problem: Problem) -> Problem:
    if (plan := problem.previous_plan) is None:
        return problem
    machines = {machine.id: machine for machine in problem.machines}
    periods = {period.id: t for t, period in enumerate(problem.periods)}
    products = {product.id for product in problem.products}
    rows = [r for r in plan.maintenance if r.machine in machines and r.period in periods]
    for at, row in enumerate(rows):
        machine = machines[row.machine]
        if machine.wear == "carried" and not row.levels:
            off = row.idle or not offers(problem, machine, periods[row.period])
            rows[at] = replace(row, levels=(NO_PM,) * (1 if off else machine.slot_counts[0]))
    lots = [
        lot
        for lot in plan.lots
        if lot.quantity
        and lot.product in products
        and lot.machine in machines
        and lot.period in periods
    ]
    return replace(problem, previous_plan=OwnPlan(maintenance=tuple(rows), lots=tuple(lots)))


def load_plan(data: object, problem: Problem) -> OwnPlan:
    """Raises `InvalidInput` if it is no plan of this problem. It may still break its rules."""
    try:
        plan = cast(OwnPlan, OwnPlanSchema().load(data))
    except InvalidInput as error:
        more = reference_faults(cast(Draft, error.valid_data or {}), problem)
        raise InvalidInput([*error.faults, *more]) from None
    return fit_to_problem(plan, problem)


def reference_faults(plan: Draft, problem: Problem) -> Iterator[Fault]:
    """Unknown ids and repeated rows, among those of a plan's rows that are sound in themselves."""
    references = _References(problem)
    for table, schema in (("maintenance", OwnPatternSchema()), ("lots", OwnLotSchema())):
        yield from references.faults(table, schema, plan.get(table) or ())


def fit_to_problem(plan: OwnPlan, problem: Problem) -> OwnPlan:
    """The plan with a maintenance row for every machine and period, in the problem's order."""
    if faults := list(reference_faults(vars(plan), problem)):
        raise InvalidInput(faults)
    given = {(row.machine, row.period): row for row in plan.maintenance}
    pins = {(pin.machine, pin.period): pin for pin in problem.pinned_pm}
    rows = []
    for machine in problem.machines:
        missing = []
        for t, period in enumerate(problem.periods):
            rosters = [offer.roster for offer in offers(problem, machine, t)]
            cell = machine.id, period.id
            row = _completed(machine, period.id, rosters, given.get(cell), pins.get(cell))
            rows += [row] if row else []
            missing += [] if row else [period.id]
        faults += [_missing(machine, missing)] if missing else []
    if faults:
        raise InvalidInput(faults)
    return OwnPlan(maintenance=tuple(rows), lots=plan.lots)


def _completed(
    machine: Machine,
    period: str,
    rosters: Sequence[str | None],
    row: OwnPattern | None,
    pin: PinnedPm | None,
) -> OwnPattern | None:
    """The row with all that goes without saying filled in. None if it leaves a choice open."""
    carried, shut = machine.wear == "carried", not rosters
    if row is None:
        if pin and (carried or not shut):
            row = OwnPattern(machine=machine.id, period=period, levels=pin.levels, idle=pin.idle)
        elif shut or _has_one_pattern(machine):
            row = OwnPattern(machine=machine.id, period=period)
        else:
            return None
    if row.idle or (shut and (carried or not row.levels)) or _can_only_idle(machine, row):
        return replace(row, idle=True, roster=None, levels=row.levels or (NO_PM,) * carried)
    roster = row.roster or (pin and pin.roster)
    if roster not in rosters:
        if len(rosters) > 1:
            return None
        roster = rosters[0] if rosters else None
    no_pm = (NO_PM,) * machine.slot_counts[0] if carried else ()
    return replace(row, roster=cast("str | None", roster), levels=row.levels or no_pm)


def _has_one_pattern(machine: Machine) -> bool:
    if machine.wear == "carried":
        return len(levels_of(machine)) == len(machine.slot_counts) == 1
    return machine.slot_counts == (0,)


def _can_only_idle(machine: Machine, row: OwnPattern) -> bool:
    """A renewed machine with slots to fill and no levels, where nothing else can be meant."""
    plain = machine.wear == "renewed" and not machine.rosters
    return plain and not row.levels and machine.may_idle and 0 not in machine.slot_counts


def _missing(machine: Machine, periods: list[str]) -> Fault:
    names = list(map(quote, periods[:_MAX_LISTED]))
    names += [f"{len(periods) - _MAX_LISTED} more"] * (len(periods) > _MAX_LISTED)
    detail = f"Machine {quote(machine.id)} has no maintenance row for {listed(names, 'and')}."
    return Fault("missing_row", "/maintenance", detail)


class _References:
    def __init__(self, problem: Problem) -> None:
        self._ids = {
            noun: {row.id for row in getattr(problem, f"{noun}s")}
            for noun in ("product", "machine", "period")
        }
        self._levels = {m.id: {level.id for level in levels_of(m)} for m in problem.machines}
        self._problem = problem
        self._machines = {machine.id: machine for machine in problem.machines}
        self._periods = {period.id: t for t, period in enumerate(problem.periods)}
        self._pinned_rosters = {(p.machine, p.period) for p in problem.pinned_pm if p.roster}
        self._routed = {(routing.product, routing.machine) for routing in problem.routings}
        self._hints_left = _MAX_HINTS

    def faults(self, table: str, schema: Record, rows: Sequence[Any]) -> Iterator[Fault]:
        first_at: dict[tuple[str, ...], int] = {}
        for position, row in enumerate(rows):
            if not isinstance(row, schema.model):
                continue
            faults = list(self._unknown_ids(schema, row)) or list(self._in_row(row))
            key = tuple(getattr(row, noun) for noun in schema.named_by)
            if (first := first_at.setdefault(key, position)) != position:
                same = listed(schema.named_by, "and")
                detail = f"rows {first + 1} and {position + 1} have the same {same}."
                faults.append(Fault("repeated_row", "", detail))
            for fault in faults:
                yield fault.under(position, schema.label(vars(row), position)).under(table)

    def _unknown_ids(self, schema: Record, row: OwnPattern | OwnLot) -> Iterator[Fault]:
        for noun in schema.named_by:
            if getattr(row, noun) not in self._ids[noun]:
                yield self._unknown(noun, getattr(row, noun), self._ids[noun]).under(noun)

    def _in_row(self, row: OwnPattern | OwnLot) -> Iterator[Fault]:
        if isinstance(row, OwnPattern):
            known = self._levels[row.machine]
            for slot, level in enumerate(row.levels):
                if level not in known:
                    yield self._unknown("PM level", level, known).under(slot).under("levels")
            yield from self._in_week(row)
        elif (row.product, row.machine) not in self._routed:
            yield Fault("no_routing", "", "no routing makes this product on this machine.")

    def _in_week(self, row: OwnPattern) -> Iterator[Fault]:
        machine = self._machines[row.machine]
        on_offer = [o.roster for o in offers(self._problem, machine, self._periods[row.period])]
        rosters = [roster.id for roster in machine.rosters or ()]
        choice = listed((quote(each or "") for each in on_offer or [""]), "or")
        if machine.wear == "renewed" and row.idle and row.levels:
            detail = "an idle machine has no PM. Leave levels empty, or set idle to false."
            yield Fault("conflicting_fields", "/idle", detail)
        if row.idle or not on_offer:
            if machine.wear == "carried" and len(row.levels) > 1:
                detail = (
                    f'an idle or shut carried machine has one slot. Give one level, or "{NO_PM}".'
                )
                yield Fault("wrong_length", "/levels", detail)
        elif row.roster is None:
            if len(on_offer) > 1 and (row.machine, row.period) not in self._pinned_rosters:
                yield Fault("missing_field", "/roster", f"roster is required: {choice}.")
        elif row.roster not in rosters:
            yield self._unknown("roster", row.roster, rosters).under("roster")
        elif row.roster not in on_offer:
            detail = (
                f"the roster {quote(row.roster)} is not on offer in this period. Give {choice}."
            )
            yield Fault("conflicting_fields", "/roster", detail)

    def _unknown(self, noun: str, name: str, known: Collection[str]) -> Fault:
        self._hints_left -= 1
        hint = did_you_mean(name, known) if self._hints_left >= 0 else ""
        return Fault("unknown_id", "", f"the problem has no {noun} {quote(name)}.{hint}")
