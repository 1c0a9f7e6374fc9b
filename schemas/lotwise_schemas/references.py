"""Faults between rows and between tables, looked for in whatever could be read."""

from collections.abc import Collection, Iterator
from typing import Any

from lotwise.data.problem import NO_PM
from lotwise_schemas.faults import Fault, pointer_to
from lotwise_schemas.lists import PerPeriod
from lotwise_schemas.record import Draft, Record, Table, drafts
from lotwise_schemas.tables import PmLevelSchema, RosterSchema, slot_counts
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
        self.position = {row.get("id"): t for t, row in enumerate(self.rows["periods"])}
        self.started: set[str] = set()
        self.hints_left = _MAX_HINTS

    def faults(self) -> Iterator[Fault]:
        for table, schema in self.schemas.items():
            rows = self.rows[table]
            for position, fault in self._in_table(table, schema, rows):
                yield fault.under(position, schema.label(rows[position], position)).under(table)

    def _in_table(
        self, table: str, schema: Record, rows: list[Draft]
    ) -> Iterator[tuple[int, Fault]]:
        yield from _repeats(schema, rows) if schema.unique else ()
        yield from self._wrong_lengths(schema, rows)
        yield from self._unknown_ids(schema, rows)
        check_row = {
            "machines": self._machine,
            "pinned_pm": self._unfit_pattern,
            "pinned_lots": self._pinned_lot,
            "required_pm": self._required_pm,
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

    def _unfit_pattern(self, pin: Draft) -> Iterator[Fault]:  # noqa: C901
        machine = self.by_id["machine"].get(pin.get("machine"))
        if machine is None:
            return
        times = self._times(machine, pin.get("period"))
        shut = times is not None and not any(times.values())
        if pin.get("idle") and times and not shut and machine.get("may_idle") is False:
            detail = (
                "the machine may not be idle. Set its may_idle to true, or its working time to 0."
            )
            yield Fault("conflicting_fields", "/idle", detail)
        if (roster := pin.get("roster")) and times:
            if roster not in times:
                yield self._unknown("roster", roster, set(times) - {None}).under("roster")
            elif not times[roster] and not shut:
                detail = f"the roster {quote(roster)} is not on offer in this period."
                yield Fault("conflicting_fields", "/roster", detail)
        if (levels := pin.get("levels")) is None:
            return
        counts, carried = slot_counts(machine), machine.get("wear") == "carried"
        if carried and (shut or pin.get("idle")):
            if len(levels) != 1:
                detail = 'an idle or shut carried machine has one slot. Give one level, or "none".'
                yield Fault("wrong_length", "/levels", detail)
        elif pin.get("idle"):
            if levels:
                detail = "an idle renewed machine has no PM. Leave levels empty."
                yield Fault("conflicting_fields", "/levels", detail)
        elif counts is not None and len(levels) not in counts:
            detail = (
                f"levels names {counted(len(levels), 'level')}, but the machine's pm_slots is "
                f"{listed(counts, 'or')}. Give one level for each slot."
            )
            yield Fault("wrong_length", "/levels", detail)
        yield from self._unknown_levels(machine, levels, "levels")

    def _unknown_levels(self, machine: Draft, levels: Any, name: str) -> Iterator[Fault]:
        if "pm_levels" in machine:
            known = self._level_ids(machine)
            for slot, level in enumerate(levels):
                if level is not None and level not in known:
                    yield self._unknown("PM level", level, known).under(slot).under(name)

    def _times(self, machine: Draft, period: Any) -> dict[Any, float] | None:
        """The working time of each roster, or `None` if that is at fault."""
        if (t := self.position.get(period)) is None or "rosters" not in machine:
            return None
        times = {}
        for row in drafts(machine["rosters"]) or [{**machine, "id": None}]:
            time = row.get("working_time", ())
            if isinstance(time, tuple) and (len(time) <= t or time[t] is None):
                return None
            times[row.get("id")] = (
                1 if time is None else time[t] if isinstance(time, tuple) else time
            )
        return times

    def _required_pm(self, row: Draft) -> Iterator[Fault]:
        for name in ("earliest", "latest"):
            if row.get(name) and self.position and row[name] not in self.position:
                yield self._unknown("period", row[name], self.by_id["period"]).under(name)
        first, last = (self.position.get(row.get(name) or "") for name in ("earliest", "latest"))
        if first is not None and last is not None and first > last:
            yield Fault("conflicting_fields", "/latest", "latest comes before earliest. Swap them.")
        if machine := self.by_id["machine"].get(row.get("machine")):
            yield from self._unknown_levels(machine, row.get("any_of", ()), "any_of")
            if machine.get("wear") == "carried" and NO_PM in row.get("any_of", ()):
                detail = f'"{NO_PM}" is no PM. List only the levels that will do.'
                yield Fault("conflicting_fields", "/any_of", detail)

    def _machine(self, machine: Draft) -> Iterator[Fault]:
        for name, schema in (("pm_levels", PmLevelSchema()), ("rosters", RosterSchema())):
            rows = drafts(machine.get(name))
            for position, fault in (*_repeats(schema, rows), *self._wrong_lengths(schema, rows)):
                yield fault.under(position, schema.label(rows[position], position)).under(name)

    def _level_ids(self, machine: Draft) -> set[str]:
        if machine["id"] not in self.level_ids:
            levels = drafts(machine["pm_levels"])
            self.level_ids[machine["id"]] = {level["id"] for level in levels if "id" in level}
            if machine.get("wear") != "renewed":
                self.level_ids[machine["id"]].add(NO_PM)
        return self.level_ids[machine["id"]]

    def _pinned_lot(self, pin: Draft) -> Iterator[Fault]:
        product, machine = pin.get("product"), pin.get("machine")
        if pin.get("started") and self.position.get(pin.get("period")):
            yield Fault(
                "conflicting_fields", "/started", "only a lot in the first period can be started."
            )
        elif pin.get("started") and machine:
            if machine in self.started:
                yield Fault(
                    "conflicting_fields", "/started", "the machine has a started lot already."
                )
            self.started.add(machine)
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
