"""Every kind of workbook gives the same cells, and hides nothing."""

import io
import struct
import zipfile

import pytest
from python_calamine import CalamineWorkbook

from lotwise_schemas import InvalidInput, load_problem
from lotwise_schemas.examples import example
from lotwise_schemas.sheets import csv_encoding, read_any_problem
from lotwise_schemas.sheets.cells.grid import Percent, Shown, Unusable
from lotwise_schemas.sheets.formats.book import open_book
from lotwise_schemas.studies.fits.files import read_history
from tests.paths import ROOT
from tests.schemas.sheets.books import (
    PROBLEM,
    as_folder,
    as_workbook,
    as_zip,
    faults,
    read_cleanly,
    refusal,
    tables,
)
from tests.schemas.sheets.formats.kinds import as_xlsb, record, saved_as

FAULTS = ROOT / "tests/data/faults"
every_kind = pytest.mark.parametrize("kind", ["xlsx", "xls", "xlsb", "ods"])


def cells(data, name=None):
    tab = next(each for each in open_book(data, "page") if name in (None, each.name))
    return [row.cells for row in list(tab.open(bool).rows) if row.cells]


def as_ods(rows, before=""):
    spaces = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"'
        for each in ("office", "table", "text")
    )
    table = f'<table:table table:name="history">{rows}</table:table>'
    content = f"{before}<office:document-content {spaces}>{table}</office:document-content>"
    return as_zip({"content.xml": content})


def ods_row(cell, down=1, across=1, inside=""):
    return (
        f'<table:table-row table:number-rows-repeated="{down}"><table:table-cell {cell} '
        f'table:number-columns-repeated="{across}">{inside}</table:table-cell></table:table-row>'
    )


ONE = 'office:value-type="float" office:value="1"'


@every_kind
def test_the_plant_is_the_same_and_its_hidden_sheet_is_skipped(kind):
    loaded = read_any_problem(saved_as(kind))
    assert (loaded.value, [each.code for each in loaded.warnings]) == (PROBLEM, ["hidden_sheet"])


@every_kind
def test_errors_formulas_formats_and_merges_are_seen(kind):
    formulas, formats, *others = cells(saved_as(kind), "# odd")
    errors = [f"is the error {each}. Mend its formula." for each in ("#N/A", "#DIV/0!")]
    assert formulas == [*(Unusable("cell_error", each) for each in errors), 6, None, "ab", True]
    dates = ["2026-02", "2026-02-01", "2026-02-03 06:30:00", "01:30:00"]
    assert formats == [0.25, Shown("007", 7), *map(Shown, dates)]
    assert isinstance(formats[0], Percent)
    assert others == [["press", 0, 0, "a  b", -1.1, 1e20], *[["same"] * 3 + [1] * 3] * 2]


def test_another_reader_agrees_on_the_binary_workbook_that_these_tests_write():
    book = CalamineWorkbook.from_filelike(io.BytesIO(saved_as("xlsb")))
    assert book.get_sheet_by_name("demand").to_python() == tables()["demand"]
    assert book.get_sheet_by_name("# odd").to_python()[2][4:] == [-1.1, 1e20]


def test_a_binary_sheet_may_leave_out_the_columns_of_its_cells():
    archive = zipfile.ZipFile(io.BytesIO(as_xlsb(as_workbook({"s": [[1]]}))))
    half = struct.pack("<d", 0.5)
    sheet = record(5, struct.pack("<2I", 1, 0), half) + record(13, bytes(4), half[4:])
    files = {name: archive.read(name) for name in archive.namelist()}
    assert cells(as_zip(files | {"xl/worksheets/sheet0.bin": sheet})) == [[None, 0.5, 0.5]]


def test_strict_open_xml():
    problem = read_cleanly((FAULTS / "strict-open-xml.xlsx").read_bytes())
    assert problem == load_problem(example("moulding-shop"))


def test_a_formula_that_a_library_saved_without_a_value():
    ((cell,),) = cells(as_ods(ods_row('table:formula="of:=1+1"')))
    assert cell.code == "unsaved_formula"


def test_an_xls_formula_that_may_have_no_value_is_warned_of_if_a_library_saved_it():
    def notices(data):
        grid = next(tab for tab in open_book(data) if tab.name == "# odd").open(bool)
        list(grid.rows)
        return [each.message[:8] for each in grid.notices]

    summary = "\5Summary".encode("utf-16-le")
    assert notices(saved_as("xls")) == []
    assert notices(saved_as("xls").replace(summary, summary[::-1])) == ["# odd!D1"]


def test_a_comment_is_no_part_of_its_cell():
    inside = "<office:annotation><text:p>why</text:p></office:annotation><text:p>A</text:p>"
    assert cells(as_ods(ods_row('office:value-type="string"', inside=inside))) == [["A"]]


def test_empty_rows_and_columns_cost_nothing_however_often_they_repeat():
    assert cells(as_ods(ods_row("", 10**9, 10**9) + ods_row(ONE))) == [[1]]


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (as_ods(ods_row(ONE, 10**9, 16_000)), "limit_exceeded"),
        (as_ods(ods_row(ONE, 1, 10**9)), "limit_exceeded"),
        (as_ods(ods_row("", inside='<text:p><text:s text:c="9999999999"/></text:p>')), "invalid"),
        (as_ods("&a;", '<!DOCTYPE d [<!ENTITY a "aaaa">]>'), "invalid"),
        (as_ods("<a>" * 1000), "invalid"),
        (as_ods('<table:table table:name="s"/>' * 10_002), "invalid"),
        (b"<table><td>time<tr><td>1<!--" + b"x" * 2**22, "invalid"),
        (saved_as("xls")[:3000], "invalid"),
        (as_zip({"xl/workbook.bin": b""}), "invalid"),
    ],
    ids=[
        "rows",
        "columns",
        "spaces",
        "entities",
        "nesting",
        "sheets",
        "comment",
        "cut xls",
        "empty xlsb",
    ],
)
def test_small_files_that_stand_for_huge_ones_and_damaged_ones_are_refused(data, code):
    assert faults(data, read_history)[0][1].startswith(code)


def test_a_password_is_named():
    manifest = {"content.xml": b"\x8f", "META-INF/manifest.xml": b"<manifest:encryption-data/>"}
    assert "password" in str(refusal(as_zip(manifest)))


def test_a_web_page_with_the_name_of_a_workbook():
    page = (FAULTS / "erp-html.xls").read_bytes()
    assert cells(page) == [["time"], ["12"]]
    assert "is a web page" in str(refusal(page))
    assert "web page with no table" in str(refusal(b"<html><p>Log in</p></html>", read_history))


def test_a_web_page_has_spans_entities_an_encoding_and_unclosed_tags():
    page = (
        '<html><meta charset="windows-1250"><style>td {}</style><table>'
        "<tr><th colspan=3>Title<tr><th>id<th>a<th>b"
        "<tr><td rowspan=2>př&amp;<b>x</b><td colspan=2>0<tr><td>&nbsp;<td>1<br>200</table>"
    )
    rows = [["Title"], ["id", "a", "b"], ["př&x", "0", "0"], ["př&x", None, "1 200"]]
    assert cells(page.encode("cp1250")) == rows


def test_a_folder_may_hold_a_table_as_a_workbook_or_a_web_page():
    rows = "".join("<tr>" + "".join(f"<td>{c}" for c in row) for row in tables()["demand"])
    files = as_folder(tables(demand=None, products=None)) | {
        "demand.xls": f"<table>{rows}</table>".encode(),
        "products.xlsx": as_workbook({"Sheet1": tables()["products"]}),
    }
    assert read_cleanly(files) == read_cleanly(as_zip(files)) == PROBLEM


@pytest.mark.parametrize(
    ("data", "words"), [(b"%PDF-1.7", "a PDF"), (b'<?xml version="1.0"?><Workbook><Table>', "XML")]
)
def test_what_is_not_read_is_named(data, words):
    assert words in str(refusal(data))
    assert words in str(refusal(data, read_history))


def czech():
    return {path.name: path.read_bytes() for path in (FAULTS / "csv-cp1250").iterdir()}


def test_an_assumed_encoding_is_named_with_what_it_gave_and_how_to_state_another():
    message = read_any_problem(czech()).warnings[0].message
    assert all(words in message for words in ("Windows-1252", '"pøepravka"', "--encoding"))


def test_a_stated_encoding_holds_for_the_files_that_are_not_unicode():
    files = czech()
    files["products.csv"] = files["products.csv"].decode("cp1250").encode()
    with csv_encoding("Windows-1250"):
        assert read_cleanly(as_zip(files)).products[0].id == "přepravka"


@pytest.mark.parametrize("name", ["klingon", "rot13", "zip", "unicode_escape", "a\0"])
def test_an_unknown_encoding_is_refused(name):
    with pytest.raises(InvalidInput, match="not a known encoding"), csv_encoding(name):
        pass


def test_an_xls_file_whose_short_stream_runs_in_a_circle_is_refused():
    data = bytearray(saved_as("xls"))
    entry = data.index("Workbook".encode("utf-16-le"))
    struct.pack_into("<iI", data, entry + 116, 0, 100)  # Its first sector, and its size.
    (chain,) = struct.unpack_from("<i", data, 60)
    struct.pack_into("<i", data, 512 * (chain + 1), 0)
    assert "has no end" in str(refusal(bytes(data)).__cause__)


def test_a_history_whose_only_sheet_is_hidden_is_refused():
    book = as_workbook({"s": [["time"], [1]]})
    binary = as_xlsb(book)
    archive = zipfile.ZipFile(io.BytesIO(binary))
    files = {name: archive.read(name) for name in archive.namelist()}
    main = files["xl/workbook.bin"].replace(struct.pack("<2I", 0, 1), struct.pack("<2I", 1, 1), 1)
    assert faults(as_zip(files | {"xl/workbook.bin": main}), read_history)[0][1] == "empty"
