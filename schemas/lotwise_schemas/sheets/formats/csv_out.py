"""Sheets as CSV files, loose or in a zip."""

import csv
import io
import zipfile
from collections.abc import Sequence

from lotwise_schemas.sheets.cells.sheet import Sheet
from lotwise_schemas.sheets.cells.text import write_text
from lotwise_schemas.sheets.cells.values import number_text, write_value


def write_csv(sheets: Sequence[Sheet]) -> dict[str, bytes]:
    """Each sheet's file, by its name: commas, decimal points and UTF-8."""
    return {f"{sheet.name}.csv": _file(sheet) for sheet in sheets if sheet.only != "workbook"}


def write_zip(sheets: Sequence[Sheet]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in write_csv(sheets).items():
            archive.writestr(name, data)
    return packed.getvalue()


def _file(sheet: Sheet) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(write_text(column.name, in_csv=True) for column in sheet.columns)
    for number, row in enumerate(sheet.rows):
        pairs = zip(row, sheet.columns_of(number), strict=True)
        cells = (write_value(value, column, in_csv=True) for value, column in pairs)
        writer.writerow(number_text(cell) if isinstance(cell, float) else cell for cell in cells)
    # Excel needs the mark to see UTF-8, and some other programs trip over it.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
