"""The template explains itself, and a result is fit to hand on."""

import pytest

from lotwise_schemas import load_problem
from lotwise_schemas.examples import example
from lotwise_schemas.sheets import (
    Column,
    Sheet,
    problem_sheets,
    result_sheets,
    write_workbook,
)
from lotwise_schemas.sheets.documents.problem_layout import SETTINGS, TABLES
from lotwise_schemas.sheets.formats import xlsx_out
from tests.schemas.inputs import changed
from tests.schemas.results import NO_PLAN, PLAN
from tests.schemas.sheets.books import opened


@pytest.fixture(scope="module")
def template():
    return opened(write_workbook(problem_sheets(load_problem(example("moulding-shop")))))


def test_the_guide_gives_every_column_its_meaning_and_unit(template):
    rows = [row for row in list(template["guide"].values)[1:] if row[1]]
    columns = [*SETTINGS, *(column for table in TABLES.values() for column in table)]
    assert [row[1] for row in rows] == [column.name for column in columns]
    for (_, name, meaning, unit, _), column in zip(rows, columns, strict=True):
        assert meaning, name
        assert unit != "text" or column.kind in ("id", "text"), name
    assert ("units per hour", "required") in [row[3:] for row in rows if row[1] == "rate"]


def test_a_header_explains_itself_where_it_stands(template):
    notes = {cell.value: cell.comment.text for cell in template["products"][1]}
    assert "Unit: EUR per unit and period\nDefault: 0" in notes["holding_cost"]


@pytest.mark.parametrize(
    ("sheet", "cell", "source"),
    [
        ("products", "F99", '"backorder,lost,forbidden"'),
        ("machines", "B2", '"renewed,carried"'),
        ("required_pm", "D2", "periods!$A$2:$A$5001"),
        ("machines", "F2", '"weibull,exponential,gamma,lognormal"'),
        ("machines", "AD2", '"yes,no"'),
        ("settings", "B6", '"exact,published"'),
        ("routings", "B9", "machines!$A$2:$A$5001"),
    ],
)
def test_choices_have_drop_downs(template, sheet, cell, source):
    rules = template[sheet].data_validations.dataValidation
    assert [rule.formula1 for rule in rules if cell in rule.sqref] == [source]


def test_an_id_typed_into_a_new_row_stays_text(template):
    assert template["periods"].column_dimensions["A"].number_format == "@"


def test_a_problem_shows_the_digits_that_saving_it_as_csv_would_keep():
    rates = {"/routings/0/nonconforming_rate": 0.12345, "/routings/0/rate": 1000 / 3}
    routings = opened(write_workbook(problem_sheets(load_problem(changed(rates)))))["routings"]
    assert [cell.number_format for cell in routings[2][2:4]] == ["General", "General"]


def test_a_result_has_its_sheets_with_money_and_shares_formatted():
    workbook = opened(write_workbook(result_sheets(PLAN)))
    assert workbook.sheetnames[:5] == ["plan", "summary", "maintenance", "lots", "sales"]
    summary = {name.value: value for name, value, _ in workbook["summary"]}
    assert (summary["profit"].value, summary["profit"].number_format) == (PLAN.profit, "#,##0.00")
    header, first = list(workbook["maintenance"])[:2]
    formats = {name.value: cell.number_format for name, cell in zip(header, first, strict=True)}
    assert formats["completion_probability"].endswith("%")
    assert workbook["lots"].freeze_panes == "D2"


def test_the_reasons_come_first_when_there_is_no_plan():
    assert opened(write_workbook(result_sheets(NO_PLAN))).sheetnames[:2] == ["summary", "reasons"]


def test_a_column_is_wide_enough_for_its_largest_figure():
    sheet = Sheet("x", [Column("a", format="money")], [[1.5], [-123_456_789_012.5]])
    width = opened(write_workbook([sheet]))["x"].column_dimensions["A"].width
    assert width > len("-123,456,789,012.50")


def test_rows_past_excels_last_go_on_a_further_sheet(monkeypatch):
    monkeypatch.setattr(xlsx_out, "_LAST_ROW", 2)
    workbook = opened(write_workbook([Sheet("x", [Column("a")], [[1], [2], [3]])]))
    assert {each.title: list(each.values) for each in workbook} == {
        "x": [("a",), (1,), (2,)],
        "x (2)": [("a",), (3,)],
    }
