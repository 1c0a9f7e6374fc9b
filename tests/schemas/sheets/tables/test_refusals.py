"""What is ambiguous or missing is named with its sheet, its cell and its cause."""

import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lotwise.checks.inputs.limits import MAX_PRODUCTS
from lotwise_schemas import InvalidInput, TooLarge, Unreadable
from lotwise_schemas.sheets import read_any_problem
from tests.schemas.sheets.books import (
    LONG_DEMAND,
    PROBLEM,
    as_folder,
    as_workbook,
    as_zip,
    csv_file,
    faults,
    in_both_forms,
    read_cleanly,
    refusal,
    tables,
)


@in_both_forms
@pytest.mark.parametrize(
    ("cell", "value", "code", "words"),
    [
        ("products!B2", "#REF!", "cell_error", "#REF!"),
        ("products!B2", "=B3*2", "unsaved_formula", "no saved value"),
        ("products!D3", "=B3*2", "unsaved_formula", "no saved value"),
        ("products!B2", "about 5", "wrong_type", '"about 5"'),
        ("products!B2", "1,23,4", "wrong_type", '"1,23,4"'),
        ("products!B2", date(2026, 5, 1), "wrong_type", "2026-05-01"),
        ("products!B2", None, "missing_field", "price is required"),
        ("products!B1", "Prise", "unknown_field", 'Did you mean "price"?'),
        ("products!D1", "Holding cots", "unknown_field", 'Did you mean "holding_cost"?'),
        ("products!D1", "holding cost (%)", "unknown_field", 'Did you mean "holding_cost"?'),
        ("products!F1", "Setup cost", "unknown_field", "belongs on the sheet routings"),
        ("products!F1", "PRICE", "repeated_column", "at B1"),
        ("products!E3", "lots", "unknown_choice", 'Did you mean "lost"?'),
        ("routings!D2", 25, "out_of_range", "For 25%, write 0.25"),
        ("routings!A3", "1002", "unknown_id", 'Did you mean "1001"?'),
        ("routings!B3", None, "missing_field", "machine is required"),
        ("machines!C2", 0, "out_of_range", "shape must be above 0"),
        ("machines!F2", "maybe", "wrong_type", "yes or no"),
        ("pm_levels!C3", -1, "out_of_range", "cost must not be negative"),
        ("pm_levels!B3", "#N/A", "cell_error", "#N/A"),
        ("pinned_pm!C2", "full, nome", "unknown_id", 'Did you mean "none"?'),
        ("settings!B3", "tbd", "wrong_type", "pm_budget must be a number"),
        ("settings!B4", -1, "out_of_range", "gap must not be negative"),
        ("settings!A3", "pm budgte", "unknown_field", 'Did you mean "pm_budget"?'),
    ],
)
def test_a_bad_cell_is_named(save, cell, value, code, words):
    first = refusal(save(tables({cell: value}))).faults[0]
    assert (first.place, first.code) == (cell, code)
    assert words in first.detail


@in_both_forms
def test_every_fault_comes_at_once_and_only_once(save):
    cells = {"products!B2": "#REF!", "products!D3": -1, "routings!C1": "Rtae", "demand!B3": "x"}
    assert faults(save(tables(cells))) == [
        ("products!B2", "cell_error"),
        ("products!D3", "out_of_range"),
        ("routings!C1", "unknown_field"),
        ("demand!B3", "wrong_type"),
    ]


def test_a_fault_has_the_cell_as_shown_and_the_pointer_as_in_json():
    products = [["Products"], [], [None, "id", "price"], [], [None, "007", 1], [None, "1001", -1]]
    (fault,) = refusal(as_workbook(tables(products=products))).faults
    assert (fault.sheet, fault.cell, fault.pointer) == ("products", "C6", "/products/1/price")


def test_a_repeated_row_is_named_by_the_sheets_own_numbers():
    (fault,) = refusal(as_folder(tables({"periods!A5": "2026-01"}))).faults
    assert (fault.place, fault.code) == ("periods!A5", "repeated_id")
    assert "rows 2 and 5" in fault.detail


def whole_plant(rate):
    """With no other number that shows the decimal mark."""
    return {
        "periods": [["id"], ["1.5"]],
        "products": [["id", "demand", "price", "# note"], ["A", 1, 1, "2,5"]],
        "machines": [["id"], ["M"]],
        "routings": [["product", "machine", "rate"], ["A", "M", rate]],
    }


@pytest.mark.parametrize(
    "source",
    [
        as_folder(whole_plant("1,234")),
        as_folder(whole_plant("1,234"), delimiter=";"),
        as_folder(whole_plant("1.234"), delimiter=";"),
        as_workbook(whole_plant("1,234")),
    ],
    ids=["commas", "semicolons", "a point among semicolons", "workbook"],
)
def test_a_number_that_the_file_does_not_settle_is_refused(source):
    (fault,) = refusal(source).faults
    assert (fault.place, fault.code) == ("routings!C2", "ambiguous_number")
    assert "1234 or 1.234" in fault.detail


@pytest.mark.parametrize(("other", "rate"), [("0,5", 1.234), ("0.5", 1234), ("1,000,000", 1234)])
def test_a_later_number_may_settle_it(other, rate):
    book = whole_plant("1,234") | {"price": [["product", "1.5"], ["A", other]]}
    book["products"][1][2] = None
    assert read_cleanly(as_folder(book, delimiter=";")).routings[0].rate == rate


def test_a_point_in_a_file_of_commas_is_a_decimal_point():
    assert read_cleanly(as_folder(whole_plant("1.234"))).routings[0].rate == 1.234


def test_a_number_that_fits_two_ids_is_refused():
    book = tables({"products!A3": "07", "demand!A3": "07", "routings!A3": 7})
    assert faults(as_folder(book)) == [("routings!A3", "ambiguous_id")]


@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("periods", "id,length\n2026-01,1\n2026-02,1,5\n", "periods!C3"),
        ("settings", "field,value,meaning\npm_budget,2,400\n", "settings!B2"),
        ("periods", 'id,length\n"2026-01,1\n2026-02,1\n', "periods!A2"),
    ],
)
def test_a_stray_comma_or_quote_does_not_shift_the_cells(name, text, place):
    assert faults(as_folder(tables()) | {f"{name}.csv": text.encode()}) == [(place, "invalid_csv")]


@in_both_forms
def test_unrelated_columns_and_sheets_are_skipped_with_a_warning(save):
    cells = {"products!F1": "Description", "products!F2": "#REF!", "routings!E1": "Product name"}
    cells |= {"demand!D1": "Total", "demand!D2": "=B2+C2", "machines!G1": "# price"}
    loaded = read_any_problem(save(tables(cells, Contacts=[["x"]], **{"# demand": [["x"]]})))
    assert loaded.value == PROBLEM
    assert [each.message.split(":")[0] for each in loaded.warnings] == [
        'The sheet "Contacts" is not known, and is skipped.',
        "products!F1",
        "routings!E1",
        "demand!D1",
    ]


@in_both_forms
@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"routings": None}, ("routings", "missing_sheet")),
        ({"periods": None}, ("periods", "missing_sheet")),
        ({"pinned_lost": [["product"]]}, ("pinned_lost", "unknown_sheet")),
        ({"routing": tables()["routings"]}, ("routing", "repeated_sheet")),
        (
            {"routings": [["product", "machine"], ["007", "Säge"]]},
            ("routings!A1", "missing_column"),
        ),
    ],
)
def test_a_missing_or_misspelt_table_is_one_fault(save, sheets, expected):
    ((place, code),) = faults(save(tables(**sheets)))
    assert (place.removesuffix("s"), code) == (expected[0].removesuffix("s"), expected[1])


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(512), "damaged"),
        (as_zip({"mimetype": b"", "content.xml": b""}), "damaged"),
        (as_zip({"plant.pdf": b""}), "no CSV files"),
        (as_workbook(tables())[:2000], "cut off"),
        (as_zip({"[Content_Types].xml": b"<Types"}), "damaged"),
        (as_zip(as_folder(tables()), zipfile.ZIP_BZIP2), "compression"),
        (csv_file(LONG_DEMAND), "only one table"),
        (as_folder(tables(demand=None)) | {"demand.xlsx": as_workbook(tables())}, "as CSV"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_other_kinds_of_file_are_named(source, words):
    error = refusal(source)
    assert isinstance(error, Unreadable)
    assert words in str(error)


@pytest.mark.parametrize("files", [as_folder(tables()), {"[Content_Types].xml": b""}])
def test_an_archive_past_the_limit_is_refused_before_it_is_unpacked(files, monkeypatch):
    packed = bytearray(as_zip(files))
    size_at = packed.rindex(b"PK\1\2") + 24
    packed[size_at : size_at + 4] = (257 * 2**20).to_bytes(4, "little")
    monkeypatch.delattr(zipfile.ZipFile, "open")
    error = refusal(bytes(packed))
    assert isinstance(error, TooLarge)
    assert "256 MiB" in str(error)


def test_a_plan_given_for_a_problem_is_one_fault():
    assert "not a problem" in str(refusal(as_workbook({"summary": [], "lots": []})))


def test_reading_stops_at_a_tables_limit():
    rows = b"id,demand,price\n" + b"A,1,1\n" * 2 * MAX_PRODUCTS + b'"never reached'
    error = refusal(as_folder(tables()) | {"products.csv": rows})
    assert str(error) == "products: products has more than 5,000 rows, which is the limit."


def test_the_limit_on_routings_depends_on_the_periods():
    book = tables(periods=[["id"], *([n] for n in range(400))])
    book["routings"] += [["007", n, 1] for n in range(2000)]
    assert "1,250 rows, which is the limit: routings × periods" in str(refusal(as_folder(book)))


def test_a_cell_in_the_far_corner_costs_nothing():
    def stray(workbook):
        workbook["products"]["XFD1048576"].number_format = "0.00"

    assert read_cleanly(as_workbook(tables(), stray)) == PROBLEM


_CELLS = st.builds("{}!{}{}".format, *map(st.sampled_from, (list(tables()), "ABCDEFG", "1234")))
_WORDS = (
    "id product period machine value demand name levels 2026-01 007 Säge [1] [[]] [null] {} 1,234"
)
_TYPED = st.sampled_from([None, -1, 1e308, "1e9999", "#REF!", '"', *_WORDS.split()]) | st.text(
    max_size=4
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(_CELLS, _TYPED, max_size=5), st.booleans())
def test_anything_typed_anywhere_gives_a_problem_or_faults_with_their_sheets(cells, long):
    book = tables(cells, demand=LONG_DEMAND) if long else tables(cells)
    try:
        found = ()
        assert read_any_problem(as_folder(book)).value.products
    except InvalidInput as error:
        found = error.faults
    assert all(fault.sheet and "type object" not in fault.detail for fault in found)
