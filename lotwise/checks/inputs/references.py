"""Faults between a problem's rows and between its tables, in whatever could be read."""

from collections.abc import Callable, Iterator

from lotwise.checks.inputs.dates import period_dates
from lotwise.checks.inputs.decisions import idle_with_pm, not_one_slot, unknown_roster
from lotwise.checks.inputs.faults import Fault, pointer_to
from lotwise.checks.inputs.form import Draft, Form, drafts
from lotwise.checks.inputs.index import Index, Placed, in_table, repeats
from lotwise.checks.inputs.lists import PerPeriod
from lotwise.checks.inputs.machines import MACHINE, PM_LEVEL, ROSTER, slot_counts
from lotwise.checks.inputs.tables import (
    PERIOD,
    PINNED_LOT,
    PINNED_PM,
    PRODUCT,
    REQUIRED_PM,
    ROUTING,
)
from lotwise.checks.inputs.wording import counted, listed, quote
from lotwise.data.problem import NO_PM

_RowCheck = Callable[[Draft], Iterator[Fault]]


class References:
    def __init__(self, problem: Draft) -> None:
        self.problem, self.index = problem, Index(problem)
        self.started: set[str] = set()

    def faults(self) -> Iterator[Fault]:
        yield from self._table(self.problem, "periods", PERIOD)
        yield from self._table(self.problem, "products", PRODUCT)
        yield from self._table(self.problem, "machines", MACHINE, self._machine)
        yield from self._table(self.problem, "routings", ROUTING)
        yield from self._table(self.problem, "pinned_pm", PINNED_PM, self._pinned_pm)
        yield from self._table(self.problem, "pinned_lots", PINNED_LOT, self._pinned_lot)
        yield from self._table(self.problem, "required_pm", REQUIRED_PM, self._required_pm)

    def _table(
        self, owner: Draft, table: str, form: Form, check: _RowCheck | None = None
    ) -> Iterator[Fault]:
        rows = drafts(owner.get(table))
        return in_table(
            table,
            form,
            rows,
            # A machine may have any number of things due.
            () if form is REQUIRED_PM else repeats(form, rows),
            period_dates(rows) if form is PERIOD else self._wrong_lengths(form, rows),
            self.index.unknown_ids(form, rows),
            ((at, fault) for at, row in enumerate(rows) for fault in check(row)) if check else (),
        )

    def _wrong_lengths(self, form: Form, rows: list[Draft]) -> Placed:
        periods = len(self.index.periods)
        names = [name for name, rule in form.rules.items() if isinstance(rule, PerPeriod)]
        for name in names if periods else ():
            for position, row in enumerate(rows):
                values = row.get(name)
                if isinstance(values, tuple) and len(values) != periods:
                    detail = (
                        f"{name} has {counted(len(values), 'number')} for "
                        f"{counted(periods, 'period')}. Give one for each period, or a single "
                        "number, not in a list, for all."
                    )
                    yield position, Fault("wrong_length", pointer_to(name), detail)

    def _machine(self, machine: Draft) -> Iterator[Fault]:
        yield from self._table(machine, "pm_levels", PM_LEVEL)
        yield from self._table(machine, "rosters", ROSTER)

    def _pinned_pm(self, pin: Draft) -> Iterator[Fault]:
        if (machine := self.index.machine_of(pin)) is None:
            return
        on_offer = self.index.on_offer(machine, pin.get("period"))
        if pin.get("idle") and on_offer and machine.get("may_idle") is False:
            detail = (
                "the machine may not be idle. Set its may_idle to true, or shut it down with a "
                "working_time of 0 in this period."
            )
            yield Fault("conflicting_fields", "/idle", detail)
        yield from unknown_roster(self.index, machine, pin)
        if {"levels", "idle"} <= pin.keys() and "wear" in machine:
            yield from _unfit_slots(machine, pin, on_offer)
        yield from self.index.unknown_levels(machine, pin, "levels")

    def _pinned_lot(self, pin: Draft) -> Iterator[Fault]:
        yield from self.index.unrouted(pin)
        if not pin.get("started") or "machine" not in pin:
            return
        if self.index.position.get(pin.get("period"), 0) > 0:
            detail = (
                "a started lot is on the machine now, so it is in the first period. Move it "
                "there, or leave started out."
            )
            yield Fault("conflicting_fields", "/started", detail)
        elif pin["machine"] in self.started:
            detail = "the machine has a started lot already. Set started on only one of them."
            yield Fault("conflicting_fields", "/started", detail)
        else:
            self.started.add(pin["machine"])

    def _required_pm(self, row: Draft) -> Iterator[Fault]:
        position = self.index.position
        for end in ("earliest", "latest"):
            if position and row.get(end) is not None and row[end] not in position:
                yield self.index.unknown("period", row[end], position).under(end)
        first, last = row.get("earliest"), row.get("latest")
        if first in position and last in position and position[first] > position[last]:
            detail = f"latest is {quote(str(last))}, before the earliest, {quote(str(first))}."
            yield Fault("conflicting_fields", "/latest", f"{detail} Swap them.")
        if (machine := self.index.machine_of(row)) is None:
            return
        yield from self.index.unknown_levels(machine, row, "any_of")
        if machine.get("wear") == "carried" and NO_PM in row.get("any_of", ()):
            detail = f'"{NO_PM}" is no PM, so it cannot be required. List the levels that will do.'
            yield Fault("conflicting_fields", f"/any_of/{row['any_of'].index(NO_PM)}", detail)


def _unfit_slots(machine: Draft, pin: Draft, on_offer: list[str | None] | None) -> Iterator[Fault]:
    levels, counts = pin["levels"], slot_counts(machine)
    if machine["wear"] == "carried" and (pin["idle"] or not on_offer):
        if len(levels) != 1 and (pin["idle"] or on_offer is not None):
            yield not_one_slot(levels)
    elif pin["idle"]:
        yield from [idle_with_pm()] if levels else []
    elif counts is not None and len(levels) not in counts:
        detail = (
            f"levels names {counted(len(levels), 'level')}, but the machine's pm_slots is "
            f"{listed(counts, 'or')}. Give one level for each slot."
        )
        yield Fault("wrong_length" if levels else "missing_field", "/levels", detail)
