"""Holding the units that headers and cells state against those of the problem."""

import re
from collections.abc import Iterator

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.sheets.cells.grid import Cell, Percent, Shown
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.words.units import Kind, Unit, is_same_currency, read_unit

_CLOCK = re.compile(
    r"(?:(\d{1,5}) days?, )?(\d{1,6})(?::| ?h ?)([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?"
    r" ?(?:h|min|m)?"
)
_WITH_UNIT = re.compile(r"(.{0,40}?\d)\s*((?:[^\W\d]|[€$£¥])\D{0,30})")
_AFTER_SIGN = re.compile(r"[-(]?([€$£¥]|[A-Z]{3})")
_SECONDS = {"second": 1, "minute": 60, "hour": 3600}


def _conflict(detail: str) -> InvalidInput:
    return InvalidInput.because("conflicting_units", detail)


class StatedUnits:
    """Lotwise converts nothing. Its methods raise `InvalidInput` with details that lack a subject.

    Where the problem names no unit, the first that is stated holds for all.
    """

    def __init__(self) -> None:
        self.period: str | None = None
        """How long a period is, if it is known to be a day, a week or a month."""
        self._units: dict[Kind, tuple[str, str]] = {}

    def set(self, time_unit: object, currency: object) -> None:
        labels: dict[Kind, tuple[str, object]] = {
            "time": ("time_unit", time_unit),
            "money": ("currency", currency),
        }
        for kind, (field, label) in labels.items():
            if isinstance(label, str) and (name := _named(label, kind)):
                self._units[kind] = name, f"{field} is {quote(label)}"

    def check(self, unit: Unit, column: Column) -> list[str]:
        """Returns what had to be assumed."""
        if "factor" in unit.of or "factor" in unit.per:
            raise _conflict(f"is in {quote(unit.text)}. Give it for single units, and in full.")
        if column.measure == "seconds":
            if unit.of.get("time") != "second":
                raise _conflict(f"is in {quote(unit.text)}. Give it in seconds.")
            return []
        parts, assumed = [*unit.of.items(), *unit.per.items()], list[str]()
        if "time" in unit.per and column.measure not in ("units per time", "money per time"):
            parts.remove(("time", unit.per["time"]))
            assumed += self._check_period(unit.per["time"])
        for kind, name in parts:
            assumed += self._check_part(kind, name, column) if name else ()
        return assumed

    def _check_period(self, span: str) -> Iterator[str]:
        if self.period is None and span in ("day", "week", "month"):
            yield f"is for each {span}, so a period is taken to be one {span}."
        elif span != self.period:
            raise _conflict(f"is for each {span}. Give it for each period.")

    def _check_part(self, kind: Kind, name: str, column: Column) -> Iterator[str]:
        shown = {"time": f"{name}s", "money": name.upper()}.get(kind, name)
        if kind not in self._units:
            if name in ("second", "minute"):
                advice = "If all times are, set time_unit to that; if not, convert it."
                raise _conflict(f"counts in {shown}, and time_unit names no unit. {advice}")
            self._units[kind] = name, f"{column.name} counts in {shown}"
            if kind == "time":
                yield f"counts in {shown}, so all times are taken to. Say so with time_unit."
        own, why = self._units[kind]
        if not (is_same_currency(name, own) if kind == "money" else name == own):
            raise _conflict(f"counts in {shown}, but {why}. {_how(name, own, column)}")

    def bare(self, cell: Cell, column: Column) -> tuple[Cell, list[str]]:
        """The cell without the unit in it, and what had to be assumed."""
        if isinstance(cell, Percent) or (isinstance(cell, str) and "%" in cell):
            _check_percent(cell, column)
        text = cell.text if isinstance(cell, Shown) and cell.number is None else cell
        if not isinstance(text, str):
            return cell, []
        if column.measure == "time" and (clock := _CLOCK.fullmatch(text)):
            return self._hours(clock), []
        is_money = str(column.measure).startswith("money")
        if is_money and (sign := _AFTER_SIGN.match(text)) and (unit := read_unit(sign[1])):
            return cell, self.check(unit, column)
        found = _WITH_UNIT.fullmatch(text)
        if found and (unit := read_unit(found[2])) and unit.suits(column.measure):
            return cell if is_money and not unit.per else found[1], self.check(unit, column)
        return cell, []

    def _hours(self, clock: re.Match[str]) -> float:
        days, hours, minutes, seconds = (float(each or 0) for each in clock.groups())
        total = 24 * days + hours + minutes / 60 + seconds / 3600
        if self._units.get("time", ("",))[0] != "hour":
            detail = (
                f"is {quote(clock[0])}, which is read only where time_unit is hours. Write a plain "
                f"number, such as {total:.6g} for hours."
            )
            raise InvalidInput.because("wrong_type", detail)
        return total


def _named(label: str, kind: Kind) -> str | None:
    """A label may say more, as `working hours` does."""
    units = filter(None, map(read_unit, (label, *label[:80].split())))
    return next((unit.of[kind] for unit in units if [*unit.of] == [kind] and not unit.per), None)


def _how(stated: str, own: str, column: Column) -> str:
    if not {stated, own} <= _SECONDS.keys():
        return "Convert it, so that all are in one unit."
    ratio = _SECONDS[stated] / _SECONDS[own]
    is_per = column.measure != "time"
    verb = "Multiply" if (ratio > 1) != is_per else "Divide"
    return f"{verb} it by {max(ratio, 1 / ratio):.0f}, and write {own}s."


def _check_percent(cell: str | Percent, column: Column) -> None:
    text = cell if isinstance(cell, str) else f"{100 * cell:.12g}%"
    if column.measure not in ("share", "number") and re.search(r"[1-9]", text):
        detail = (
            f"is shown as {quote(text)}, but it is in {column.measure}, not a share. Write the "
            "amount itself, in a cell that is not formatted as a percentage."
        )
        raise InvalidInput.because("wrong_type", detail)
