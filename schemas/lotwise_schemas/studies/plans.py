"""A planner's own plan. A result is one too: what else it holds is skipped."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, cast

from marshmallow import EXCLUDE

from lotwise import Machine, Problem
from lotwise.data.own_plan import OwnLot, OwnPattern, OwnPlan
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

    def check(self, draft: Draft) -> Iterator[Fault]:
        if draft.get("idle") and draft.get("levels"):
            detail = "an idle machine has no PM. Leave levels empty, or set idle to false."
            yield Fault("conflicting_fields", "/idle", detail)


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
        return OwnPlan(maintenance=draft["maintenance"] or (), lots=draft["lots"])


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
    pins = {(pin.machine, pin.period): pin.levels for pin in problem.pinned_pm}
    rows = []
    for machine in problem.machines:
        missing = []
        for period, time in zip(problem.periods, problem.working_times(machine), strict=True):
            cell = machine.id, period.id
            row = _completed(machine, period.id, time, given.get(cell), pins.get(cell))
            rows += [row] if row else []
            missing += [] if row else [period.id]
        faults += [_missing(machine, missing)] if missing else []
    if faults:
        raise InvalidInput(faults)
    return OwnPlan(maintenance=tuple(rows), lots=plan.lots)


def _completed(
    machine: Machine, period: str, time: float, row: OwnPattern | None, pin: tuple[str, ...] | None
) -> OwnPattern | None:
    """None if the plan leaves a choice open."""
    if row and (row.levels or row.idle):
        return row
    can_only_idle = row is not None and machine.may_idle and 0 not in machine.slot_counts
    if time == 0 or can_only_idle:
        return OwnPattern(machine=machine.id, period=period, idle=True)
    if row is None and (pin is not None or machine.slot_counts == (0,)):
        return OwnPattern(machine=machine.id, period=period, levels=pin or ())
    return row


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
        self._levels = {m.id: {level.id for level in m.pm_levels} for m in problem.machines}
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
        elif (row.product, row.machine) not in self._routed:
            yield Fault("no_routing", "", "no routing makes this product on this machine.")

    def _unknown(self, noun: str, name: str, known: Collection[str]) -> Fault:
        self._hints_left -= 1
        hint = did_you_mean(name, known) if self._hints_left >= 0 else ""
        return Fault("unknown_id", "", f"the problem has no {noun} {quote(name)}.{hint}")
