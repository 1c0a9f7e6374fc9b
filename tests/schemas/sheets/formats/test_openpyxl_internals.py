"""What Lotwise relies on below openpyxl's public interface. A failure means that it has changed."""

import io
import re
from datetime import datetime

import openpyxl
import pytest
import xlsxwriter

from lotwise_schemas.sheets.formats import openpyxl_internals
from lotwise_schemas.sheets.formats.openpyxl_internals import StoredCell, StoredWorkbook
from tests.paths import ROOT
from tests.schemas.sheets.books import as_workbook


def parsed(data, name):
    book, starts = StoredWorkbook(data), []
    with book.open(name) as xml:
        parser = book.parser(xml, lambda: starts.append(1))
        return dict(parser.rows()), parser.merged(), len(starts)


@pytest.fixture(scope="module")
def workbook():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "date_1904": True}) as book:
        book.add_worksheet("first")
        sheet = book.add_worksheet("cells")
        sheet.write_number("A1", 7, book.add_format({"num_format": "000"}))
        sheet.write_datetime("B1", datetime(2026, 2, 1), book.add_format({"num_format": 17}))
        sheet.write_formula("C1", "=A1*2", None, 14)
        sheet.write_formula("D1", "=1/0", None, "#DIV/0!")
        sheet.merge_range("B3:B5", "press", book.add_format())
        sheet.merge_range("C3:D3", "title", book.add_format())
        book.add_chartsheet("chart").set_chart(chart := book.add_chart({"type": "line"}))
        chart.add_series({"values": "=cells!$A$1:$A$1"})
    return file.getvalue()


def test_it_is_the_version_whose_source_was_read():
    assert openpyxl.__version__.startswith("3.1.")


def test_the_reader_lists_the_sheets_with_cells_without_reading_them(workbook):
    book = StoredWorkbook(workbook)
    assert book.sheet_names == ["first", "cells"]
    assert b"<calcPr" in book.main_part


def test_the_parser_goes_through_both_hooks_and_keeps_formats_dates_and_merges(workbook):
    rows, merged, row_starts = parsed(workbook, "cells")
    assert rows[1] == [
        StoredCell(1, 7, "000", False, False, False),
        StoredCell(2, datetime(2026, 2, 1), "mmm-yy", False, False, False),
        StoredCell(3, 14, "General", False, True, False),
        StoredCell(4, "#DIV/0!", "General", True, True, False),
    ]
    assert rows[3][0].value == "press"
    assert (merged, row_starts) == ([(3, 1, 5, 1), (3, 2, 3, 3)], len(rows))


def test_a_formula_without_a_value_can_be_told_from_an_empty_cell():
    rows, _, _ = parsed(as_workbook({"cells": [["=1+1", None, 2]]}), "cells")
    assert [(cell.column, cell.is_unsaved) for cell in rows[1]] == [(1, True), (3, False)]


def test_no_other_module_imports_more_of_openpyxl_than_its_utilities():
    inner = re.compile(r"^\s*(from|import) openpyxl\.(?!utils)", re.MULTILINE)
    sources = [path for each in ("schemas", "services") for path in (ROOT / each).rglob("*.py")]
    found = [str(path) for path in sources if inner.search(path.read_text("utf-8"))]
    assert found == [openpyxl_internals.__file__]
