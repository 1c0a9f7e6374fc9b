"""Each of these gives the same problem as the clean file."""

import io
from datetime import date, datetime

import pytest
import xlsxwriter

from lotwise_schemas.sheets import read_any_problem
from tests.schemas.sheets.books import (
    LONG_DEMAND,
    PROBLEM,
    as_folder,
    as_workbook,
    as_zip,
    each_cell,
    each_number,
    faults,
    in_both_forms,
    read_cleanly,
    tables,
)


def european(number):
    return f"{number:,}".translate(str.maketrans(".,", ",."))


@in_both_forms
def test_the_clean_tables_are_the_json_problem(save):
    assert read_cleanly(save(tables())) == PROBLEM


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("delimiter", ",;\t")
def test_any_encoding_and_delimiter(encoding, delimiter):
    loaded = read_any_problem(as_folder(tables(), encoding=encoding, delimiter=delimiter))
    assert loaded.value == PROBLEM
    assumed = {"doubtful_encoding"} if encoding == "cp1252" else set()
    assert {each.code for each in loaded.warnings} == assumed


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_a_sep_line_and_any_line_ending(ending):
    files = as_folder(tables(), delimiter=":", before=f"sep=:{ending}", lineterminator=ending)
    assert read_cleanly(files) == PROBLEM


def test_another_code_page_is_not_taken_for_windows_1252_in_silence():
    files = as_folder(tables()) | {"settings.csv": "name,Завод".encode("cp1251")}
    assert [each.code for each in read_any_problem(files).warnings] == ["doubtful_encoding"]


def test_a_zip_may_have_a_folder_and_litter_in_it():
    files = {f"export/plant-{name}": data for name, data in as_folder(tables()).items()}
    litter = {"__MACOSX/export/._plant-products.csv": b"\0\5\x16\7", "export/.DS_Store": b""}
    assert read_cleanly(as_zip(files | litter)) == PROBLEM


@pytest.mark.parametrize(
    "spell",
    [
        str,
        european,
        lambda number: str(number).replace(".", ","),
        lambda number: f"{number:,}",
        lambda number: f"{number:,.3f}",
        lambda number: f"{number:,}".replace(",", "'"),
        lambda number: f"{number:,}".replace(",", "\u202f").replace(".", ","),
        lambda number: f"{european(number)} €",
        lambda number: f"EUR {european(number)}".replace("-", "−"),
        lambda number: f"(${-number:,.2f})" if number < 0 else f" ${number or '-':} ",
        lambda number: f"{-number}-" if number < 0 else f"{number:E}",
        lambda number: f"{number},-" if isinstance(number, int) else number,
    ],
)
@pytest.mark.parametrize("save", [as_folder, lambda b: as_folder(b, delimiter=";"), as_workbook])
def test_numbers_however_they_are_written(spell, save):
    assert read_cleanly(save(each_number(tables(), spell))) == PROBLEM


def test_each_file_may_have_its_own_decimal_mark():
    german = as_folder(each_number(tables(), european), delimiter=";")
    assert read_cleanly(as_folder(tables()) | {"routings.csv": german["routings.csv"]}) == PROBLEM


@in_both_forms
@pytest.mark.parametrize(
    ("word", "meant"), [("Yes", True), ("no", False), ("TRUE", True), (0, False)]
)
def test_yes_and_no(save, word, meant):
    assert read_cleanly(save(tables({"machines!F2": word}))).machines[0].may_idle is meant


@in_both_forms
def test_titles_empty_rows_and_columns_and_stray_spaces(save):
    book = each_cell(tables(), lambda cell: f" {cell}\xa0" if isinstance(cell, str) else cell)
    for name, (header, *rows) in book.items():
        spaced = [[None, row[0], None, *row[1:]] for row in (header, [None], *rows)]
        book[name] = [
            [name.title()],
            ["Exported 3.4.2026; all plants, EUR"],
            [],
            *spaced,
            [None] * 3,
        ]
    assert read_cleanly(save(book)) == PROBLEM


@in_both_forms
@pytest.mark.parametrize("respell", [str.upper, lambda name: name.replace("_", " ").capitalize()])
def test_any_case_and_order_of_columns_and_sheets(save, respell):
    book = {
        respell(name): [list(map(respell, header))[::-1], *(row[::-1] for row in rows)]
        for name, (header, *rows) in reversed(tables({"products!E3": "Lost"}).items())
    }
    assert read_cleanly(save(book)) == PROBLEM


@in_both_forms
@pytest.mark.parametrize(
    "settings",
    [
        [["Name", "Möbel & Café"], ["PM budget", 2400], ["options.gap", "1%"]],
        [["name", "value"], ["name", "Möbel & Café"], ["pm_budget", 2400], ["gap", 0.01]],
        [["name", "pm_budget", "gap"], ["Möbel & Café", 2400, 0.01]],
    ],
)
def test_settings_down_or_across(save, settings):
    assert read_cleanly(save(tables(settings=settings))) == PROBLEM


@pytest.mark.parametrize("cell", ["1,2", "1;2", "1 or 2", "[1, 2]"])
def test_a_list_in_a_cell(cell):
    assert read_cleanly(as_folder(tables({"machines!E2": cell}))) == PROBLEM


def test_a_header_that_comes_again_on_each_page():
    demand = [*LONG_DEMAND[:3], LONG_DEMAND[0], *LONG_DEMAND[3:]]
    assert read_cleanly(as_folder(tables(demand=demand))) == PROBLEM


def test_a_machine_merged_over_its_levels():
    book = as_workbook(tables(), lambda workbook: workbook["pm_levels"].merge_cells("A2:A3"))
    assert read_cleanly(book) == PROBLEM


@in_both_forms
def test_ids_that_became_numbers(save):
    cells = {"products!A3": 1001.0, "demand!A2": 7, "demand!A3": 1001, "routings!A2": 7.0}
    assert read_cleanly(save(tables(cells))) == PROBLEM


def test_ids_that_keep_their_zeros_by_a_format_or_a_mark():
    def pad(workbook):
        workbook["products"]["A2"].number_format = "000"

    assert read_cleanly(as_workbook(tables({"products!A2": 7}), pad)) == PROBLEM
    assert read_cleanly(as_folder(tables({"products!A2": '="007"'}))) == PROBLEM


def test_periods_that_became_dates_everywhere():
    def show_as_months(workbook):
        for cell in ("A2", "A3"):
            workbook["periods"][cell].number_format = "mmm-yy"

    dates = {"2026-01": date(2026, 1, 1), "2026-02": date(2026, 2, 1)}
    book = each_cell(tables(), lambda cell: dates.get(cell, cell))
    assert read_cleanly(as_workbook(book, show_as_months)) == PROBLEM
    assert [each.id for each in read_cleanly(as_workbook(book)).periods] == [
        "2026-01-01",
        "2026-02-01",
    ]


@in_both_forms
@pytest.mark.parametrize(
    "february", [datetime(2026, 2, 1), "Feb-26", "February 2026", "01.02.2026", "2/1/2026"]
)
def test_periods_that_became_dates_in_some_places(save, february):
    assert read_cleanly(save(tables({"demand!C1": february, "pinned_pm!B2": february}))) == PROBLEM


def test_a_day_and_month_to_which_excel_added_a_year():
    book = each_cell(tables(), lambda cell: {"2026-02": "3 Mar"}.get(cell, cell))
    book["demand"][0][2] = date(2031, 3, 3)
    assert read_cleanly(as_workbook(book)).products[1].demand == (30, 45)


def with_formulas(**saved_values):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as workbook:
        for name, rows in tables().items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        for name, (cell, value) in saved_values.items():
            workbook.get_worksheet_by_name(name).write_formula(cell, "=Z1", None, value)
    return file.getvalue()


def test_a_formula_is_read_by_its_saved_value():
    assert read_cleanly(with_formulas(demand=("C2", 0), routings=("C3", 80))) == PROBLEM


def test_the_zero_that_a_library_saves_for_every_formula_is_no_value():
    assert faults(with_formulas(demand=("B2", 0))) == [("demand!B2", "unsaved_formula")]
