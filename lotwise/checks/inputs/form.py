"""The rules for one kind of row, and reading a row or a table of them by those rules."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Protocol

from lotwise.checks.inputs.faults import Fault, Refusal, pointer_to
from lotwise.checks.inputs.limits import MAX_FAULTS
from lotwise.checks.inputs.values import Flag, Rule
from lotwise.checks.inputs.wording import listed, quote

Draft = dict[str, Any]
"""What could be read of a row, with defaults filled in. A field at fault is absent."""

_PLAIN = frozenset((str, float, tuple, list, bool))


@dataclass(frozen=True)
class Form:
    """The rules for the fields of a `model`. `read` holds an object built in Python to them."""

    model: type[Any]
    noun: str
    """What a planner calls one of these."""
    rules: Mapping[str, Rule]
    _: KW_ONLY
    named_by: tuple[str, ...] = ("id",)
    check: Callable[[Draft], Iterable[Fault]] = lambda draft: ()
    """Faults between fields. Runs even if some fields are at fault."""
    prepare: Callable[[Draft], Draft] = lambda given: given
    """Turns what only Python can say into what a file would."""
    stand_in: type[Any] | None = None
    """Another class that has all its fields, and will do."""
    needs: tuple[str, ...] | None = None
    """The fields that must be given. By default, those for which the model has no default."""

    @cached_property
    def required(self) -> tuple[str, ...]:
        if self.needs is not None:
            return self.needs
        fields = dataclasses.fields(self.model)
        return tuple(each.name for each in fields if each.default is dataclasses.MISSING)

    @cached_property
    def _defaults(self) -> Draft:
        return {
            each.name: None if each.default is dataclasses.MISSING else each.default
            for each in dataclasses.fields(self.model)
        }

    def read(self, value: Any, subject: str) -> Any:
        if not isinstance(value, (self.model, self.stand_in or self.model)):
            raise Refusal.of_type(subject, f"a lotwise.{self.model.__name__}", value)
        draft = self._defaults.copy()
        faults: list[Fault] = []
        for name, given in self.prepare({name: getattr(value, name) for name in draft}).items():
            if given is None:
                if name in self.required:
                    del draft[name]
                    faults.append(missing_field(name))
            elif (rule := self.rules.get(name)) is None:
                draft[name] = given
            elif given is not draft[name]:
                faults += read_into(draft, name, rule, name, _plain(given, rule))
        faults += self.check(draft)
        if faults:
            raise Refusal(faults, valid_data=draft)
        return self.model(**draft)

    def label(self, data: Any, position: int) -> str:
        return row_label(self.noun, self.named_by, data, position)


def _plain(value: Any, rule: Rule) -> Any:
    """NumPy's numbers and arrays as Python's own, and any other collection as a list."""
    if type(value) in _PLAIN:
        return value
    if hasattr(value, "tolist"):
        value = value.tolist()
    elif isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        value = list(value)
    is_bit = isinstance(rule, Flag) and isinstance(value, int) and value in (0, 1)
    return bool(value) if is_bit else value


def read_into(draft: Draft, name: str, rule: Rule, key: str, value: object) -> Iterable[Fault]:
    """Put the field in the draft, as far as it can be read. The input calls it `key`."""
    try:
        draft[name] = rule.read(value, key)
    except Refusal as error:
        if error.valid_data is None:
            draft.pop(name, None)
        else:
            draft[name] = error.valid_data
        return [fault.under(key) for fault in error.faults]
    return ()


def missing_field(key: str) -> Fault:
    return Fault("missing_field", pointer_to(key), f"{key} is required.")


def row_label(noun: str, named_by: Iterable[str], data: Any, position: int) -> str:
    """How a planner knows this row: `Product "A"`, or failing that `Product in row 3`."""
    noun = noun[0].upper() + noun[1:]
    names = [data.get(key) for key in named_by] if isinstance(data, Mapping) else []
    if names and all(name and isinstance(name, str) for name in names):
        return f"{noun} {' / '.join(quote(str(name)) for name in names)}"
    return f"{noun} in row {position + 1}"


class RowRule(Rule, Protocol):
    def label(self, data: Any, position: int) -> str: ...


@dataclass(frozen=True)
class Rows:
    """A table. If some rows are at fault, `valid_data` has a `Draft` in their place."""

    row: RowRule
    _: KW_ONLY
    filled: bool = False
    most: int | None = None

    def read(self, value: Any, subject: str) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple):
            raise Refusal.of_type(subject, "a list of rows", value)
        if self.filled and not value:
            raise Refusal.because("empty", f"{subject} needs at least one row.")
        if self.most and len(value) > self.most:
            raise Refusal([too_many_rows(subject, len(value), self.most)])
        rows: list[Any] = []
        faults: list[Fault] = []
        for position, data in enumerate(value):
            try:
                rows.append(self.row.read(data, "the row"))
            except Refusal as error:
                rows.append(error.valid_data or {})
                label = self.row.label(rows[-1], position)
                faults += (fault.under(position, label) for fault in error.faults)
                if len(faults) > MAX_FAULTS:
                    raise Refusal(faults) from None
        if faults:
            raise Refusal(faults, valid_data=rows)
        return tuple(rows)


@dataclass(frozen=True)
class AnyOf:
    """An object of one of several classes, which is at fault as a whole or not at all."""

    forms: tuple[Form, ...]

    def read(self, value: Any, subject: str) -> Any:
        for form in self.forms:
            if isinstance(value, form.model):
                return read_whole(form, value, subject)
        names = listed((form.model.__name__ for form in self.forms), "or")
        raise Refusal.of_type(subject, f"a {names}", value)


def read_whole(rule: Rule, value: Any, subject: str) -> Any:
    """An object that has no label, so its faults name the field that holds it."""
    try:
        return rule.read(value, subject)
    except Refusal as error:
        faults = (Fault(f.code, f.pointer, f"in {subject}, {f.detail}") for f in error.faults)
        raise Refusal(faults) from None


def too_many_rows(table: str, count: int, most: int) -> Fault:
    return Fault("limit_exceeded", "", f"{table} has {count:,} rows; the limit is {most:,}.")


def drafts(table: Iterable[Any] | None) -> list[Draft]:
    """The rows of a table in a `Draft`, sound or not, all in one form."""
    return [row if isinstance(row, dict) else vars(row) for row in table or ()]
