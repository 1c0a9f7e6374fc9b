"""From a cell to the JSON value that its column calls for, and back."""

import json
import re
from typing import Any

from lotwise.checks.inputs.wording import quote
from lotwise_schemas.faults import InvalidInput
from lotwise_schemas.json_text import parse_json
from lotwise_schemas.sheets.cells.days import read_dates, read_weekdays
from lotwise_schemas.sheets.cells.grid import Cell, Grid, Percent, Shown, Unusable
from lotwise_schemas.sheets.cells.numbers import Numbers
from lotwise_schemas.sheets.cells.sheet import Column
from lotwise_schemas.sheets.cells.text import is_error, read_csv_id, read_text, trim, write_text
from lotwise_schemas.sheets.words.asides import DASH, is_nothing
from lotwise_schemas.sheets.words.names import name_key, plain

_YES = "yes y true t 1 x ja j wahr oui vrai si verdadero vero waar tak prawda ano pravda sim sant"
_NO = "no n false f 0 nein falsch non faux falso nee onwaar nie falsz ne nepravda nao nej falskt"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_TEXTS = ("id", "text", "ids", "json", "date", "dates", "weekdays")
# Past this a spreadsheet rounds a whole number.
_LARGEST_EXACT = 10**15


def cell_text(cell: Cell, grid: Grid) -> str:
    """Any cell as an id or a header."""
    match cell:
        case str():
            return read_csv_id(cell) if grid.is_csv else read_text(cell)
        case Shown():
            return cell.text
        case bool():
            return str(cell).upper()
        case int():
            return str(cell)
        case float():
            return f"{cell:.0f}" if cell.is_integer() else f"{cell:.15g}"
    return ""


def read_value(cell: Cell, column: Column, grid: Grid, numbers: Numbers) -> Any:
    """The value, `None` for none, or `InvalidInput` with a detail that lacks only its subject."""
    if isinstance(cell, Unusable):
        raise InvalidInput.because(cell.code, cell.cause)
    if isinstance(cell, str) and cell[0] in "#E" and is_error(cell):
        raise InvalidInput.because("cell_error", f"is the error {cell}. Mend its formula.")
    if isinstance(cell, str) and not cell[0].isdecimal() and _is_empty(cell, column):
        # A dash is also how accountants write 0.
        return 0 if column.default == 0 and column.kind != "flag" and DASH.fullmatch(cell) else None
    if column.kind in _TEXTS and not column.choices:
        return _from_text(cell_text(cell, grid), column)
    if cell in ("null", "NULL"):
        return None
    if column.choices:
        text = cell_text(cell, grid)
        return next((each for each in column.choices if name_key(each) == name_key(text)), text)
    if column.kind == "flag":
        return _flag(cell_text(cell, grid))
    if isinstance(cell, str):
        return _numbers(read_text(cell), column, grid, numbers)
    return _typed_number(cell)


def _is_empty(cell: str, column: Column) -> bool:
    """A dash or `n/a` may be an id or a label, which only the caller can tell."""
    is_name = column.kind in ("id", "ids", "text") and not column.choices
    return not is_name and is_nothing(read_text(cell))


def _from_text(text: str, column: Column) -> Any:
    if column.kind == "ids":
        return _split_ids(text)
    if column.kind in ("dates", "weekdays"):
        return read_dates(text) if column.kind == "dates" else read_weekdays(text)
    if column.kind != "json":
        return text
    try:
        return parse_json(text.encode(errors="replace"))
    except InvalidInput as error:
        code, detail = error.faults[0].code, error.faults[0].detail
        raise InvalidInput.because(
            code, f'must be JSON, such as {{"order": 7}}. {detail}'
        ) from None


def _split_ids(text: str) -> list[Any]:
    if text.startswith("["):
        try:
            listed = parse_json(text.encode(errors="replace"))
        except InvalidInput:
            text = text[1:].removesuffix("]")
        else:
            return listed if isinstance(listed, list) else [listed]
    parts = re.split(r"[;|\n]" if re.search(r"[;|\n]", text) else ",", text.rstrip(",;|"))
    return list(map(trim, parts))


def _flag(text: str) -> bool:
    if plain(text) not in _FLAGS:
        raise InvalidInput.because("wrong_type", f"must be yes or no, not {quote(text)}.")
    return _FLAGS[plain(text)]


def _typed_number(cell: Cell) -> Any:
    if isinstance(cell, Percent):
        return float(cell)
    if not isinstance(cell, Shown):
        return cell
    if cell.number is None:
        detail = (
            f"must be a number, not the date or time {cell.text}. Format the cell as General "
            "and type it again."
        )
        raise InvalidInput.because("wrong_type", detail)
    return cell.number


def _numbers(text: str, column: Column, grid: Grid, numbers: Numbers) -> Any:
    if column.kind != "number":
        # Counts are whole, so a comma parts them, unless it is that of 3,0.
        counted = column.kind == "counts" and not re.fullmatch(r"\d+,0+", text)
        inner = text.removeprefix("[").removesuffix("]")
        parts = re.split(r"[;|,/]|\bor\b" if counted else r"[;|]|,\s", inner)
        if len(parts) > 1 or inner != text:
            return [numbers.read(trim(part), grid) for part in parts]
    return numbers.read(text, grid)


def write_value(value: Any, column: Column, *, in_csv: bool) -> str | float | None:
    """What to put in a cell so that `read_value` gives the value back."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int) and abs(value) >= _LARGEST_EXACT:
        return str(value)
    if in_csv and isinstance(value, float) and _could_be_thousands(value, column):
        return f"{value}0"
    if value is None or isinstance(value, int | float):
        return value
    if isinstance(value, list | tuple):
        if not value and not column.required:
            return None
        value = _join(list(value), column)
    elif not isinstance(value, str):
        value = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return write_text(value, in_csv=in_csv)


def _could_be_thousands(number: float, column: Column) -> bool:
    """A quantity of 4.125 is written 4.1250, which leaves no doubt."""
    return column.measure == "units" and bool(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", str(number)))


def _join(values: list[Any], column: Column) -> str:
    if all(isinstance(each, str) for each in values):
        text = ", ".join(values)
        return text if _split_ids(text) == values else json.dumps(values, ensure_ascii=False)
    text = ", ".join(number_text(each) + "0" * _could_be_thousands(each, column) for each in values)
    return f"[{text}]" if len(values) == 1 and column.kind != "any" else text


def number_text(number: float) -> str:
    """Every digit, and no more."""
    return (repr(float(number)) if isinstance(number, float) else str(number)).removesuffix(".0")
