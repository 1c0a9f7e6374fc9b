"""Faults between rows and between tables, looked for in whatever could be read."""

from collections.abc import Collection, Iterator
from typing import Any

from lotwise_schemas.faults import Fault, pointer_to
from lotwise_schemas.lists import PerPeriod
from lotwise_schemas.record import Draft, Record, Table, drafts
from lotwise_schemas.tables import PmLevelSchema, slot_counts
from lotwise_schemas.wording import counted, did_you_mean, listed, quote

# Looking for the nearest of thousands of ids is slow, and the first few make the point.
_MAX_HINTS = 10


class References:
    """Checks a problem's `Draft`. What refers to an unreadable table is not blamed for it."""

    def __init__(self, problem: Record, draft: Draft) -> None:
        self.schemas = {
            name: field.inner.schema
            for name, field in problem.fields.items()
            if isinstance(field, Table)
        }
        self.rows = {name: drafts(draft.get(name)) for name in self.schemas}
        self.by_id = {
            noun: {row["id"]: row for row in self.rows[f"{noun}s"] if "id" in row}
            for noun in ("product", "machine", "period")
        }
        self.routed = {(row.get("product"), row.get("machine")) for row in self.rows["routings"]}
        self.level_ids: dict[str, set[str]] = {}
        self.hints_left = _MAX_HINTS

    def faults(self) -> Iterator[Fault]:
        for table, schema in self.schemas.items():
            rows = self.rows[table]
            for position, fault in self._in_table(table, schema, rows):
                yield fault.under(position, schema.label(rows[position], position)).under(table)

    def _in_table(
        self, table: str, schema: Record, rows: list[Draft]
    ) -> Iterator[tuple[int, Fault]]:
        yield from _repeats(schema, rows)
        yield from self._wrong_lengths(schema, rows)
        yield from self._unknown_ids(schema, rows)
        check_row = {
            "machines": _repeated_levels,
            "pinned_pm": self._unfit_pattern,
            "pinned_lots": self._unrouted_lot,
        }.get(table)
        if check_row:
            for position, row in enumerate(rows):
                for fault in check_row(row):
                    yield position, fault

    def _wrong_lengths(self, schema: Record, rows: list[Draft]) -> Iterator[tuple[int, Fault]]:
        periods = len(self.rows["periods"])
        names = [name for name, field in schema.fields.items() if isinstance(field, PerPeriod)]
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

    def _unknown_ids(self, schema: Record, rows: list[Draft]) -> Iterator[tuple[int, Fault]]:
        for noun in schema.named_by:
            known = self.by_id.get(noun, {})
            for position, row in enumerate(rows if known else ()):
                if noun in row and row[noun] not in known:
                    yield position, self._unknown(noun, row[noun], known).under(noun)

    def _unknown(self, noun: str, name: str, known: Collection[str]) -> Fault:
        self.hints_left -= 1
        hint = did_you_mean(name, known) if self.hints_left >= 0 else ""
        return Fault("unknown_id", "", f"there is no {noun} {quote(name)}.{hint}")

    def _unfit_pattern(self, pin: Draft) -> Iterator[Fault]:
        machine = self.by_id["machine"].get(pin.get("machine"))
        if machine is None or "levels" not in pin:
            return
        levels, counts = pin["levels"], slot_counts(machine)
        if counts is not None and len(levels) not in counts:
            detail = (
                f"levels names {counted(len(levels), 'level')}, but the machine's pm_slots is "
                f"{listed(counts, 'or')}. Give one level for each slot."
            )
            yield Fault("wrong_length", "/levels", detail)
        if "pm_levels" in machine:
            known = self._level_ids(machine)
            for slot, level in enumerate(levels):
                if level is not None and level not in known:
                    yield self._unknown("PM level", level, known).under(slot).under("levels")

    def _level_ids(self, machine: Draft) -> set[str]:
        if machine["id"] not in self.level_ids:
            levels = drafts(machine["pm_levels"])
            self.level_ids[machine["id"]] = {level["id"] for level in levels if "id" in level}
        return self.level_ids[machine["id"]]

    def _unrouted_lot(self, pin: Draft) -> Iterator[Fault]:
        product, machine = pin.get("product"), pin.get("machine")
        known = product in self.by_id["product"] and machine in self.by_id["machine"]
        if known and self.routed and (product, machine) not in self.routed:
            yield Fault("no_routing", "", "no routing makes this product on this machine.")


def _repeats(schema: Record, rows: list[Draft]) -> Iterator[tuple[int, Fault]]:
    first_at: dict[tuple[Any, ...], int] = {}
    names = schema.named_by
    for position, row in enumerate(rows):
        key = tuple(map(row.get, names))
        first = first_at.setdefault(key, position)
        if first != position and None not in key:
            same = listed(names, "and")
            detail = f"rows {first + 1} and {position + 1} have the same {same}."
            code, place = ("repeated_id", "/id") if names == ("id",) else ("repeated_row", "")
            yield position, Fault(code, place, detail)


def _repeated_levels(machine: Draft) -> Iterator[Fault]:
    schema, levels = PmLevelSchema(), drafts(machine.get("pm_levels"))
    for position, fault in _repeats(schema, levels):
        yield fault.under(position, schema.label(levels[position], position)).under("pm_levels")
