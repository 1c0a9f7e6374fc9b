"""One workbook in every format. Run this module to have LibreOffice save the stored ones again."""

import struct
import subprocess
import tempfile
from datetime import datetime
from pathlib import Path

from openpyxl.utils.datetime import to_excel

from tests.paths import ROOT
from tests.schemas.sheets.books import as_workbook, as_zip, opened, tables

STORED = ROOT / "tests" / "data" / "workbooks"
ODD = [
    ["=NA()", "=1/0", "=2*3", '=""', '="a"&"b"', "=1=1"],
    [0.25, 7, datetime(2026, 2, 1), datetime(2026, 2, 1), datetime(2026, 2, 3, 6, 30), 0.0625],
    ["press", 0, None, "a  b", -1.1, 1e20],
    ["same", "same", "same", 1, 1, 1],
    ["same", "same", "same", 1, 1, 1],
]
_FORMATS = ["0%", "000", "mmm-yy", "dd.mm.yyyy", "yyyy-mm-dd hh:mm", "h:mm"]


def plant():
    """With a hidden sheet, and one of odd cells."""

    def edit(workbook):
        workbook["price"].sheet_state = "hidden"
        workbook["pm_levels"].merge_cells("A2:A3")
        workbook["# odd"].merge_cells("B3:C3")
        for cell, shown_as in zip(workbook["# odd"][2], _FORMATS, strict=True):
            cell.number_format = shown_as

    price = [["product", "2026-01"], ["007", 1]]
    return as_workbook(tables(price=price, **{"# odd": ODD}), edit)


def record(kind, *parts):
    data = b"".join(parts)
    return _short(kind) + _short(len(data)) + data


def _short(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _short(number >> 7)


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _value(value, texts):
    """The kind of its record, and what follows the style."""
    formulas = {
        "=NA()": (11, b"\x2a"), "=1/0": (11, b"\7"), "=2*3": (9, struct.pack("<d", 6)),
        '=""': (8, _text("")), '="a"&"b"': (8, _text("ab")), "=1=1": (10, b"\1"),
    }  # fmt: skip
    if value in formulas:
        return formulas[value][0], formulas[value][1] + bytes(10)
    if isinstance(value, str):
        return 7, struct.pack("<I", texts.setdefault(value, len(texts)))
    if isinstance(value, bool):
        return 4, bytes([value])
    if isinstance(value, int):
        return 2, struct.pack("<i", value << 2 | 2)
    if value == -1.1:
        return 2, struct.pack("<i", -110 << 2 | 3)
    return 5, struct.pack("<d", value if isinstance(value, float) else to_excel(value))


def _sheet(sheet, texts):
    size = struct.pack("<4I", 0, sheet.max_row - 1, 0, sheet.max_column - 1)
    parts = [record(129), record(148, size), record(145)]
    for number, row in enumerate(sheet.rows):
        parts.append(record(0, struct.pack("<I", number), bytes(13)))
        for cell in (each for each in row if each.value is not None):
            style = _FORMATS.index(cell.number_format) + 1 if cell.number_format in _FORMATS else 0
            kind, value = _value(cell.value, texts)
            parts.append(record(kind, struct.pack("<2I", cell.column - 1, style), value))
    parts.append(record(146))
    for area in sheet.merged_cells.ranges:
        edges = (area.min_row, area.max_row, area.min_col, area.max_col)
        parts.append(record(176, struct.pack("<4I", *(edge - 1 for edge in edges))))
    return b"".join([*parts, record(130)])


def _styles():
    keys = range(164, 164 + len(_FORMATS))
    own = [record(44, struct.pack("<H", k), _text(f)) for k, f in zip(keys, _FORMATS, strict=True)]
    styles = [record(47, struct.pack("<2H", 0, key), bytes(12)) for key in (0, *keys)]
    formats = [record(615, struct.pack("<I", len(own))), *own, record(616)]
    return b"".join([*formats, record(617, struct.pack("<I", len(styles))), *styles, record(618)])


def as_xlsb(xlsx):
    """No free program writes the format. A test has another reader check what this makes."""
    files, texts, sheets = {}, {}, []
    links = {"styles": "styles.bin", "sharedStrings": "sharedStrings.bin"}
    for number, sheet in enumerate(opened(xlsx)):
        links[f"worksheet {number}"] = f"worksheets/sheet{number}.bin"
        files[f"xl/worksheets/sheet{number}.bin"] = _sheet(sheet, texts)
        state = struct.pack("<2I", sheet.sheet_state != "visible", number + 1)
        sheets.append(record(156, state, _text(f"worksheet {number}"), _text(sheet.title)))
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    listed = "".join(
        f'<Relationship Id="{name}" Type="{kinds}/{name.split()[0]}" Target="{part}"/>'
        for name, part in links.items()
    )
    strings = [record(19, b"\0", _text(text)) for text in texts]
    counts = struct.pack("<2I", len(texts), len(texts))
    book = [record(131), record(143), *sheets, record(144), record(157, bytes(26)), record(132)]
    return as_zip(
        files
        | {
            "xl/_rels/workbook.bin.rels": f"<Relationships>{listed}</Relationships>",
            "xl/workbook.bin": b"".join(book),
            "xl/styles.bin": _styles(),
            "xl/sharedStrings.bin": b"".join([record(159, counts), *strings, record(160)]),
        }
    )


def saved_as(kind):
    return as_xlsb(plant()) if kind == "xlsb" else (STORED / f"plant.{kind}").read_bytes()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder, "plant.xlsx")).write_bytes(plant())
        office = ["soffice", f"-env:UserInstallation=file://{folder}", "--headless"]
        for kind in ("xls", "xlsx", "ods"):
            subprocess.run([*office, "--convert-to", kind, "--outdir", STORED, source], check=True)
