import json
from dataclasses import replace

import click
import pytest
from rich.cells import cell_len

from lotwise_cli.errors import Failure
from lotwise_cli.figures import amount_format, chance_text, gap_text, money_format
from lotwise_cli.files import Output
from lotwise_cli.output import emit_result
from lotwise_cli.report import report
from lotwise_schemas import load_result
from tests.schemas.results import NO_PLAN, PLAN, result_for

WEEKS = [f"2027-W{week:02}" for week in range(1, 27)]


@pytest.fixture(autouse=True)
def _eighty_columns(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def text_of(result, **options):
    return click.unstyle("\n".join(report(result, **options)))


def rows_of(result, **options):
    return [line.split() for line in text_of(result, **options).splitlines()]


def test_a_plan_shows_its_profit_money_maintenance_lots_and_sales():
    result = replace(result_for(levels=("full", "none", "full")), currency="EUR")
    assert "Optimal plan, expected profit 4,750.00 EUR." in text_of(result)
    rows = rows_of(result)
    assert ["Income", "5,027.00", "Making", "-205.00", "Upkeep", "-72.00"] in rows
    assert ["press", "Jan", "full,", "none,", "full", "0.25", "0.875", "2.0%", "57%"] in rows
    assert ["A", "on", "press", "50.25"] in rows
    assert ["A", "sold", "50.25"] in rows


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "Proven the best"),
        ({"gap": 4.01e-5, "bound": 4750.2}, "Proven within 0.0041% of the best"),
        ({"gap": 0.01, "profit": 4000, "bound": 4040, "currency": "EUR"}, "is 40.00 EUR more"),
        ({"status": "feasible", "stopped_by": "time_limit"}, "at the time limit"),
        ({"status": "feasible", "stopped_by": "failure"}, "given up"),
        ({"status": "feasible", "gap": None, "bound": 9}, "No plan earns more than 9.00"),
        ({"status": "feasible", "gap": None, "bound": None}, "not known how close"),
        ({"status": "no_solution", "profit": None, "breakdown": None}, "No plan was found"),
    ],
)
def test_the_headline_claims_what_was_proven_and_no_more(changes, words):
    assert words in " ".join(text_of(replace(result_for(), **changes)).split())


def test_an_infeasible_problem_shows_its_reasons_and_exits_with_3(capsys):
    with pytest.raises(click.exceptions.Exit) as caught:
        emit_result(NO_PLAN, as_json=False, output=None)
    assert caught.value.exit_code == 3
    assert "- Too little time." in capsys.readouterr().out


def test_a_wide_plan_fits_80_columns_with_no_digit_or_id_cut_off():
    products = ["Bottle 500 ml, clear, neck 28 mm", "保存容器・大"]
    result = result_for(products, WEEKS, amount=123_456_789_012, levels=("overhaul",) * 10)
    text = text_of(result)
    assert max(map(cell_len, text.splitlines())) <= 80
    assert text.count("123,456,789,012") == 2 * len(products) * len(WEEKS)
    assert text.count("overhaul") == 10 * len(WEEKS)
    assert all(name in text for name in products + WEEKS)


def test_an_id_wider_than_the_page_stays_whole():
    assert text_of(result_for(["x" * 200])).count("x" * 200) == 2


def test_stock_and_backlog_are_shown_only_where_there_are_any():
    result = result_for(periods=["Jan", "Feb"])
    jan, feb = result.sales
    rows = rows_of(replace(result, sales=(replace(jan, stock=1e-12), replace(feb, backlog=2))))
    assert rows[-2:] == [["A", "sold", "50.25", "50.25"], ["owed", "-", "2.00"]]


def test_users_text_is_never_markup_or_a_terminal_command():
    name = "[red]a[/]:smile:\x1b]0;x\x07\n\u202e"
    result = replace(result_for([name], [name], [name], levels=(name,)), name=name, currency=name)
    text = "".join(report(result)).replace("\x1b[1m", "").replace("\x1b[0m", "")
    assert text.isprintable()
    assert "[red]a[/]:smile:\\x1b]0;x\\x07\\n\\u202e" in text


def test_a_large_plan_is_printed_as_totals_unless_all_is_asked_for():
    result = result_for([f"P{p}" for p in range(100)], WEEKS, amount=50)
    rows = rows_of(result)
    assert len(rows) < 50
    assert ["2027-W26", "100", "5,000", "0", "5,000", "0", "0", "0"] in rows
    assert "P99" in text_of(result, full=True)


def test_a_plan_that_cannot_be_saved_goes_to_standard_output(tmp_path, capsys):
    with pytest.raises(Failure, match="standard output"):
        emit_result(PLAN, as_json=False, output=Output(tmp_path / "removed" / "plan.json", "json"))
    assert load_result(json.loads(capsys.readouterr().out)) == PLAN


def test_rounding_never_hides_an_amount_or_overstates_a_proof():
    assert money_format([0.0155528])(0.0155528) == "0.015553"
    assert money_format([100])(-1e-9) == "0.00"
    assert list(map(amount_format([4000, 5000.4, 0.3]), [5000.4, 0.3])) == ["5,000", "0.3"]
    assert [gap_text(gap) for gap in (0, 1e-4, 0.01001, 12)] == ["0%", "0.010%", "1.1%", "1,200%"]
    assert [chance_text(p) for p in (0.57, 0.999, 1)] == ["57%", ">99%", "100%"]


def year_of_a_press(products=("A",), weeks=WEEKS):
    """Serviced every fifth week, on overtime in the second and shut in the third."""
    result, rows, age = result_for(products, weeks), [], 100
    for week, row in enumerate(result.maintenance):
        serviced, time = week % 5 == 0, {1: 96, 2: 0}.get(week, 80)
        opening, age = age, age * (not serviced) + time
        shown = {"levels": ("service" if serviced else "none",), "times": (0,), "idle": not time}
        shown |= {"roster": {96: "Saturday", 80: "days", 0: None}[time], "crew_time": 4 * serviced}
        shown |= {"completion_probability": 0.6 if week == 7 else 0.9, "working_time": time}
        rows.append(replace(row, **shown, opening_age=opening, closing_age=age))
    return replace(result, maintenance=tuple(rows))


def test_a_carried_machine_gets_a_line_for_each_pm_or_change_of_roster():
    result = year_of_a_press(weeks=[f"W{week}" for week in range(1, 53)])
    rows = rows_of(result)
    first = rows.index(["press"])
    assert rows[first + 1 : first + 6] == [
        ["W1", "service", "days", "100", "80", "2.0%", "90%"],
        ["W2", "-", "Saturday", "80", "176", "2.0%", "90%"],
        ["W3", "(off)", "176", "176"],
        ["W4", "to", "W5", "-", "days", "176", "336", "2.0%", "90%"],
        ["W6", "to", "W10", "service", "days", "336", "400", "2.0%", "60%"],
    ]
    assert rows[first + 15 : first + 18] == [
        [],
        ["Crew", *(f"W{week}" for week in range(1, 53, 5))],
        ["time", *["4"] * 11],
    ]
    assert ["W8", "-", "days", "160", "240", "0.875", "2.0%", "60%"] in rows_of(result, full=True)


def test_the_totals_of_a_large_plan_have_its_pm_ages_rosters_and_crew_time():
    rows = rows_of(year_of_a_press([f"P{p}" for p in range(100)]))
    assert ["press", "6", "100", "80", "24", "days"] in rows
    assert [row[-1] for row in rows if row[:1] in (["2027-W01"], ["2027-W02"])] == ["4", "0"]


def test_the_costs_of_rosters_and_changes_are_shown_only_where_there_are_any():
    result = result_for()
    assert not {"Rosters", "Changes", "Crew"} & set(text_of(result).split())
    rows = rows_of(replace(result, breakdown=replace(result.breakdown, roster=700, changes=40)))
    assert ["Income", "5,027.00", "Making", "-945.00", "Upkeep", "-72.00"] in rows
    assert ["Rosters", "-700.00"] in rows
    assert ["Changes", "-40.00"] in rows
