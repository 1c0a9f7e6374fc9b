"""Looking things up in whatever could be read of a problem."""

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from lotwise.checks.inputs.faults import Fault
from lotwise.checks.inputs.form import Draft, Form, drafts
from lotwise.checks.inputs.wording import did_you_mean, listed, quote
from lotwise.data.problem import NO_PM, Problem

# Looking for the nearest of thousands of ids is slow, and the first few make the point.
_MAX_HINTS = 10

Placed = Iterator[tuple[int, Fault]]
"""Faults, each with the position of its row."""


class Index:
    """A problem's rows by their ids. What refers to an unreadable table is not blamed for it."""

    def __init__(self, problem: Draft | Problem) -> None:
        draft = problem if isinstance(problem, dict) else vars(problem)
        self._lacks = "there is no" if isinstance(problem, dict) else "the problem has no"
        self.periods = drafts(draft.get("periods"))
        self.by_id = {
            noun: {row["id"]: row for row in drafts(draft.get(f"{noun}s")) if "id" in row}
            for noun in ("product", "machine", "period")
        }
        self.position = {row["id"]: t for t, row in enumerate(self.periods) if "id" in row}
        routings = drafts(draft.get("routings"))
        self._routed = {(row.get("product"), row.get("machine")) for row in routings}
        self._level_ids: dict[str, set[str]] = {}
        self._hints_left = _MAX_HINTS

    def machine_of(self, row: Draft) -> Draft | None:
        return self.by_id["machine"].get(row.get("machine"))

    def unknown(self, noun: str, name: str, known: Collection[str]) -> Fault:
        self._hints_left -= 1
        hint = did_you_mean(str(name), map(str, known)) if self._hints_left >= 0 else ""
        shown = quote(name) if isinstance(name, str) else name
        return Fault("unknown_id", "", f"{self._lacks} {noun} {shown}.{hint}")

    def unknown_ids(self, form: Form, rows: list[Draft]) -> Placed:
        for noun in form.named_by:
            known = self.by_id.get(noun, {})
            for position, row in enumerate(rows if known else ()):
                if noun in row and row[noun] not in known:
                    yield position, self.unknown(noun, row[noun], known).under(noun)

    def unknown_levels(self, machine: Draft, row: Draft, field: str) -> Iterator[Fault]:
        if "pm_levels" not in machine:
            return
        if (known := self._level_ids.get(machine["id"])) is None:
            known = {level["id"] for level in drafts(machine["pm_levels"]) if "id" in level}
            known |= set() if machine.get("wear") == "renewed" else {NO_PM}
            self._level_ids[machine["id"]] = known
        for slot, level in enumerate(row.get(field, ())):
            if level is not None and level not in known:
                yield self.unknown("PM level", level, known).under(slot).under(field)

    def unrouted(self, lot: Draft) -> Iterator[Fault]:
        product, machine = lot.get("product"), lot.get("machine")
        known = product in self.by_id["product"] and machine in self.by_id["machine"]
        if known and self._routed and (product, machine) not in self._routed:
            yield Fault("no_routing", "", "no routing makes this product on this machine.")

    def on_offer(self, machine: Draft, period: Any) -> list[str | None] | None:
        """The rosters on offer: `[None]` if it has none, `[]` in a shutdown, `None` if at fault."""
        if (t := self.position.get(period)) is None or "rosters" not in machine:
            return None
        found = []
        for way in drafts(machine["rosters"]) or [machine]:
            time = way.get("working_time", ())
            if isinstance(time, tuple) and (len(time) <= t or time[t] is None):
                return None
            if (time[t] if isinstance(time, tuple) else time) != 0:
                found.append(None if way is machine else way.get("id"))
        return found


def repeats(form: Form, rows: list[Draft]) -> Placed:
    first_at: dict[tuple[Any, ...], int] = {}
    names = form.named_by
    for position, row in enumerate(rows):
        key = tuple(map(row.get, names))
        first = first_at.setdefault(key, position)
        if first != position and None not in key:
            same = listed(names, "and")
            detail = f"rows {first + 1} and {position + 1} have the same {same}."
            code, place = ("repeated_id", "/id") if names == ("id",) else ("repeated_row", "")
            yield position, Fault(code, place, detail)


def in_table(
    table: str, form: Form, rows: list[Draft], *found: Iterable[tuple[int, Fault]]
) -> Iterator[Fault]:
    """The faults of a table's rows, as seen from what holds the table."""
    for each in found:
        for position, fault in each:
            yield fault.under(position, form.label(rows[position], position)).under(table)
