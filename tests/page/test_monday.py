"""A planner's Monday, from last week's log to next week's orders."""

import csv
from datetime import datetime

import pytest
from playwright.sync_api import expect

from tests.page.planner import amount, quick_presses
from tests.paths import ROOT
from tests.schemas.sheets.books import as_workbook, opened

LOG = ROOT / "docs" / "walkthrough" / "cmms-log.csv"
WORDS = {"CM": "breakdown", "QA": "shift", "PM-A": "service", "PM-B": "overhaul", "METER": "ignore"}
_CUT_LOTS = """(lots) => lots.map((lot) => [
    lot.closest("tr").sectionRowIndex, lot.closest("td").cellIndex - 1,
    lot.dataset.product, lot.lastChild.textContent,
])"""


def levels_of(plan):
    return {(row["machine"], row["period"]): row["levels"] for row in plan["maintenance"]}


def priced(api, problem, result, moved, lots):
    maintenance = [
        row | {"levels": moved.get((row["machine"], row["period"]), row["levels"])}
        for row in result["maintenance"]
    ]
    body = {"problem": problem, "plan": {"maintenance": maintenance, "lots": lots}}
    return api.result(api.post("/v1/evaluations", body).json()["id"])


def service_to_move(api, problem, result):
    """Its machine, its position and the one beside it, where it breaks no rule of PM."""
    weeks, levels = [period["id"] for period in problem["periods"]], levels_of(result)
    for (machine, week), own in levels.items():
        at = weeks.index(week)
        for to in (at + 1, at - 1) if own == ["service"] else ():
            if to in range(6) and levels[machine, weeks[to]] == ["none"]:
                moved = {(machine, week): ["none"], (machine, weeks[to]): own}
                reasons = priced(api, problem, result, moved, result["lots"])["reasons"]
                if {reason["code"] for reason in reasons} <= {"available_time"}:
                    return machine, at, to, moved
    pytest.fail("The plan has no service that can move by a week.")


def lots_on_show(planner, problem, result):
    """With those that are cut to fit a unit below their rounded figure, so that they still fit."""
    cut = planner.page.locator(".lots .cut").evaluate_all(_CUT_LOTS)
    sizes = {
        (problem["machines"][row]["id"], problem["periods"][column]["id"], product): amount(text)
        for row, column, product, text in cut
    }
    places = ((lot["machine"], lot["period"], lot["product"]) for lot in result["lots"])
    return [
        lot | {"quantity": max(sizes[place] - 1, 0)} if place in sizes else lot
        for place, lot in zip(places, result["lots"], strict=True)
    ]


def test_a_whole_monday(planner, api):
    problem = quick_presses()
    weeks = [period["id"] for period in problem["periods"]]
    first = api.result(planner.plan(problem))
    machine, at, to, moved = service_to_move(api, problem, first)

    planner.cell(machine, at).scroll_into_view_if_needed()  # A drag does not survive a scroll.
    planner.cell(machine, at).locator(".chip").drag_to(planner.cell(machine, to))
    gain = planner.gain()
    worth = priced(api, problem, first, moved, lots_on_show(planner, problem, first))
    assert gain == pytest.approx(worth["profit"] - first["profit"], abs=50)

    planner.keys("p")
    expect(planner.cell(machine, to).get_by_role("img", name="PM pinned")).to_be_visible()
    planner.press("Plan the rest again")
    planner.field("Name of the plan").fill("Service moved")
    second_id = planner.start()
    second = api.result(second_id)
    assert moved.items() <= levels_of(second).items()
    expect(planner.page.get_by_role("heading", level=1)).to_have_text("Service moved")

    product, other = (each["id"] for each in problem["products"][:2])
    oldest = problem["machines"][1]["id"]
    planner.follow("Move on")
    planner.enter(f"{product}, Stock", "120")
    planner.will_meet("422")
    planner.choose("count.csv", b"product;stock\nGasket;5\n", "Upload actuals")
    planner.sees("cell A2")
    stocktake = {
        "Stock": [["Stock on Monday"], ["Product", "On hand"], [other.upper(), 900]],
        "Ages": [["Machine", "Age"], [oldest, 410.5]],
        "Orders": [["Product", "Due", "Qty"], [other, problem["periods"][2]["start"], 7700]],
        "scribbles": [["Ask about overtime"]],
    }
    planner.choose("actuals.xlsx", as_workbook(stocktake), "Upload actuals")
    expect(planner.page.locator(".notice.warn:visible")).to_contain_text("scribbles")
    coming = {
        "periods": [["id", "crew_time"], ["W27", 33]],
        "demand": [["product", "W27"], [product, 4000]],
    }
    planner.choose("next.xlsx", as_workbook(coming), "Upload new periods")
    planner.sees("Read 1 new period and 1 value of demand")
    planner.field(f"PM done on {oldest}").select_option("No PM")
    planner.page.reload()
    expect(planner.page.get_by_label(f"{other}, Stock")).to_have_value("900")
    planner.press("Move on")
    third_id = planner.start()

    third = api.result(third_id)
    sent = api.get(f"/v1/jobs/{third_id}/problem").json()
    assert [period["id"] for period in sent["periods"]] == [*weeks[1:], "W27"]
    assert (sent["periods"][-1]["crew_time"], sent["products"][0]["demand"][-1]) == (33, 4000)
    assert [each["opening_stock"] for each in sent["products"][:2]] == [120, 900]
    assert sent["products"][1]["demand"][1] == 7700
    assert sent["machines"][1]["opening_age"] == 410.5
    assert any(pin["period"] == weeks[1] for pin in sent["pinned_lots"])
    changes = api.post("/v1/diffs", {"old": second_id, "new": third_id}).json()
    texts = [row["text"] for row in changes["lots"][:12]]
    assert [row[2] for row in planner.rows("Changes to lots")] == texts
    planner.sees(f"figures are for {weeks[1]} to {weeks[-1]}")
    assert amount(planner.rows("Money compared")[-1][2]) == round(third["profit"])

    planner.follow("Orders")
    orders = api.get(f"/v1/jobs/{third_id}/orders", periods=1).json()
    for order in orders["production"]:
        expect(planner.card(f"{order['machine']} in {weeks[1]}")).to_contain_text(order["id"])
    name, data = planner.download("Orders as a workbook")
    assert name == f"from-{weeks[1].lower()}-orders.xlsx"
    ids = [row[0] for row in opened(data)["production"].iter_rows(min_row=2, values_only=True)]
    assert ids == [order["id"] for order in orders["production"]]
    events = planner.download("Orders as a calendar")[1].count(b"BEGIN:VEVENT")
    assert events == len([*orders["maintenance"], *ids, *orders["cancelled"]])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("demand.csv", "Product;W15;W16\r\nOil pan;1.200,5;7\r\n".encode("utf-16")),
        ("demand.csv", b"item,week,qty\noil pan,W15,1000\nOil pan,W15,200.5\nOil pan,W16,7\n"),
        (
            "actuals.json",
            {
                "demand": [
                    {"product": "Oil pan", "period": "W15", "quantity": 1200.5},
                    {"product": "Oil pan", "period": "W16", "quantity": 7},
                ]
            },
        ),
    ],
    ids=["wide", "lines", "json"],
)
def test_uploaded_demand_goes_to_its_cells(planner, presses, name, content):
    planner.open(f"jobs/{presses}/next")
    planner.choose(name, content, "Upload actuals")
    planner.sees(f"Read 2 values from {name}")
    planner.press("Demand")
    expect(planner.page.get_by_label("Oil pan, W15")).to_have_value("1200.5")
    expect(planner.page.get_by_label("Oil pan, W16")).to_have_value("7")


def test_a_log_is_fitted_and_put_into_the_plant(planner, api):
    header, *rows = csv.reader(LOG.read_text().splitlines())
    rows = [[order, datetime.fromisoformat(date), *rest] for order, date, *rest in rows]
    planner.open("log")
    export = {"notes": [["Exported on Monday"]], "orders": [header, *rows]}
    planner.choose("export.xlsx", as_workbook(export))
    planner.sees(f"Read from export.xlsx, sheet orders: {len(rows)} rows")
    planner.follow("load it")
    planner.press("presses")
    planner.sees("Read from the example presses")
    planner.follow("Start from a maintenance log")
    planner.field("The plant").select_option("kept")
    planner.field("Working time in a week (hours)").fill("80")
    for word, kind in WORDS.items():
        planner.field(f"{word} is").select_option(kind)
    planner.press("Fit the log")
    shown = {label: cells for label, *cells in planner.rows("The fit's figures")}

    asked = {"history": LOG.read_text(), "events": WORDS, "time_per_week": 80}
    answer = api.result(api.post("/v1/fits", asked | {"distribution": "weibull"}).json()["id"])
    [fit] = answer["fits"]
    shape, (low, high) = fit["failure"]["shape"], fit["intervals"]["shape"]
    assert shown["Breakdowns, Weibull shape"] == [f"{shape:.3g}", f"{low:.3g} to {high:.3g}"]
    assert shown["Age that service takes off"][0] == f"{fit['effects']['service']:.0%}"
    planner.sees("these columns are skipped")

    planner.press("Put it into the plant")
    planner.sees("with the log's fit")
    job_id = planner.start()
    api.cancel(job_id)
    for machine in api.get(f"/v1/jobs/{job_id}/problem").json()["machines"]:
        for name in ("shape", "scale"):
            assert machine["failure"][name] == pytest.approx(fit["failure"][name], rel=1e-3)
        assert machine["opening_age"] == pytest.approx(answer["ages"][machine["id"]], rel=1e-3)
