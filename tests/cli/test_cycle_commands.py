"""`lotwise orders`, `advance` and `diff`."""

import csv
import json
from dataclasses import asdict
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

from lotwise_schemas import dump_problem
from tests.cli.running import invoke
from tests.engine.cycle.weeks import plan, plant

ACTUALS = {
    "products": [{"id": "lid", "stock": 1200.5}],
    "machines": [{"id": "press", "age": 500}],
    "maintenance": [{"machine": "press", "period": "W1", "levels": []}],
    "demand": [{"product": "cup", "period": "W3", "quantity": 70}],
}
APPEND = {"periods": [{"id": "W5"}], "products": [{"id": "lid", "demand": [40], "price": 11}]}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("plant.json", dump_problem(plant(pm_budget=900.0)))
    write("plan.json", asdict(plan("service none none none")))


def write(name, content):
    Path(name).parent.mkdir(exist_ok=True)
    text = content if isinstance(content, str) else json.dumps(content)
    Path(name).write_text(text, encoding="utf-8")
    return name


def advance(*flags):
    return invoke("advance", "plant.json", "plan.json", "--time-limit", 0, *flags)


def next_problem(*flags):
    done = advance(*flags, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def test_orders_are_the_same_in_every_form():
    command = "orders", "plant.json", "plan.json", "--periods", 2
    data = json.loads(invoke(*command, "--json").stdout)
    ids = [order["id"] for order in data["maintenance"] + data["production"]]
    for name in ("orders.csv", "orders.xlsx"):
        assert (
            invoke(*command, "-o", name).stdout == "1 maintenance order and 4 production orders.\n"
        )
    assert [row["id"] for row in csv.DictReader(Path("orders.csv").read_text().splitlines())] == ids
    book = load_workbook("orders.xlsx")
    assert [
        cell.value for name in ("maintenance", "production") for cell in book[name]["A"][1:]
    ] == ids
    assert "W1      press    service   300" in invoke(*command).stdout
    undated = invoke(*command, "-o", "orders.ics")
    assert (undated.exit_code, Path("orders.ics").exists()) == (2, False)


def test_sheets_give_the_same_next_problem_as_json():
    expected = next_problem(
        "--actuals", write("a.json", ACTUALS), "--append", write("b.json", APPEND)
    )
    write("actuals/Stock.csv", "\ufeffItem;On hand\r\nLID;1.200,5\r\n")
    write("actuals/machines.csv", "machine,age\npress,500\n")
    write("actuals/maintenance.csv", "machine,week,levels\npress,W1,\n")
    write("actuals/demand.csv", "product,W2,W3\ncup,,70\n")
    book = Workbook()
    book.remove(book.active)
    for name, rows in {
        "periods": [["id"], ["W5"]],
        "demand": [["product", "period", "qty"], ["lid", "W5", 40]],
        "price": [["product", "W5"], ["lid", 11]],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("append.xlsx")

    assert next_problem("--actuals", "actuals", "--append", "append.xlsx") == expected
    lid, cup = expected["products"]
    assert (lid["opening_stock"], lid["price"], cup["demand"]) == (
        1200.5,
        [10, 10, 10, 11],
        [100, 70, 100, 100],
    )
    assert (expected["pm_budget"], expected["machines"][0]["opening_age"]) == (900, 500)
    assert next_problem("--actuals", "actuals/Stock.csv")["products"][0]["opening_stock"] == 1200.5
    by_product = write("c.json", {"demand": {"cup": {"W3": 70}}})
    assert next_problem("--actuals", by_product)["products"][1]["demand"] == [100, 70, 100]


@pytest.mark.parametrize(
    ("flag", "name", "content", "said"),
    [
        ("--actuals", "a.csv", "product,stock\nlid,1\nlids,2\n", 'actuals!A3: Product "lids"'),
        ("--actuals", "a.csv", "product,period,qty\nlid,W9,1\n", "actuals!B2"),
        ("--actuals", "a.csv", "", "It has no rows"),
        ("--actuals", "a.json", {"product": []}, 'Did you mean "products"'),
        ("--actuals", "a.json", {"demand": {"lid": {"W9": 1}}}, "/demand/lid: "),
        (
            "--append",
            "a.json",
            APPEND | {"products": [{"id": "lid", "price": [1, 2]}]},
            "/products/0/price",
        ),
        ("--append", "a.json", APPEND | {"machines": [{"id": "pres", "max_age": 1}]}, '"press"?'),
    ],
)
def test_a_fault_is_named_with_its_place(flag, name, content, said):
    done = advance(flag, write(name, content))
    assert done.exit_code == 2
    assert said in done.stderr


def test_only_the_problem_is_overwritten_and_only_when_named():
    before = Path("plant.json").read_text()
    assert "lid        200" in advance().stdout
    assert advance("-o", "plan.json").exit_code == 2
    assert Path("plant.json").read_text() == before
    assert advance("-o", "plant.json").exit_code == 0
    again = advance()
    assert (again.exit_code, 'the problem has no period "W1"' in again.stderr) == (2, True)


def test_diff_reads_results_in_any_form_and_refuses_one_without_a_plan():
    write("other.json", asdict(plan("none service none none")))
    for source, name in (("plan.json", "old.xlsx"), ("other.json", "new/")):
        invoke("evaluate", "plant.json", source, "-o", name)
    assert (
        "press    moved   service moves from W1 to W2" in invoke("diff", "old.xlsx", "new").stdout
    )
    data = json.loads(invoke("diff", "old.xlsx", "other.json", "--json", "-o", "diff.xlsx").stdout)
    assert (data["lots"], data["profit"]["old"] > 0, data["profit"]["new"]) == ([], True, None)
    assert load_workbook("diff.xlsx")["maintenance"]["B2"].value == "moved"
    nothing = write("none.json", {"status": "infeasible", "maintenance": [], "lots": []})
    for command in (("diff", "plan.json", nothing), ("orders", "plant.json", nothing)):
        assert "has no plan" in invoke(*command).stderr


def test_a_slight_resize_is_counted_for_people_and_listed_for_programs():
    write("other.json", asdict(plan("service none none none", lid=(501, 300, 400, 400))))
    said = invoke("diff", "plan.json", "other.json").stdout
    assert ("from 400 to 300" in said, "501" in said) == (True, False)
    assert "1 lot resized by under 2%" in said
    assert len(json.loads(invoke("diff", "plan.json", "other.json", "--json").stdout)["lots"]) == 2
