"""From a spreadsheet to a plan that is understood, in a real browser against the real service."""

import json
import math
import re

import pytest
from playwright.sync_api import expect

from lotwise_schemas.examples import example
from tests.page.planner import TABLET, amount
from tests.paths import EXPECTED, WEAR, read
from tests.schemas.sheets.books import as_folder, as_zip, opened, tables
from tests.service.problems import case, endless

PRESSES = example("presses")
MARKUP = "<img src=x onerror=alert(1)>"


def long_and_wide():
    """More machines, products and periods than fit a page, but quick to solve."""
    products, machines = [f"P{n:02}" for n in range(14)], [f"M{n}" for n in range(7)]
    demand = {"P13": 500}  # Five times what its machine can make
    return {
        "periods": [{"id": f"W{n:02}"} for n in range(10)],
        "products": [
            {"id": id, "demand": demand.get(id, 10), "price": 2, "shortage_cost": 1}
            for id in products
        ],
        "machines": [{"id": id, "working_time": [1] * 9 + [int(id != "M3")]} for id in machines],
        "routings": [
            {"product": id, "machine": machines[n % 6 if id != "P13" else 6], "rate": 100}
            for n, id in enumerate(products)
        ],
    }


def test_the_template_comes_back_as_a_plant_and_is_planned_with_new_settings(planner, api):
    planner.open()
    name, template = planner.download("Download the template")
    assert name == "lotwise-template.xlsx"
    planner.drop(name, template)
    planner.sees("7 products, 3 machines, 8 routings, 13 periods (W14 to W26) and 1 required PM")
    planner.page.locator("summary").get_by_text("Products", exact=True).click()
    first = PRESSES["products"][0]
    figures = [f"{n:,}" for n in (sum(first["demand"]), first["price"], first["opening_stock"])]
    assert planner.rows("Products")[0] == [first["id"], *figures, "0", "Stays owed"]
    expect(planner.field("Time limit")).to_have_value(str(PRESSES["options"]["time_limit"]))
    planner.field("Time limit").fill("7")
    planner.field("PM budget (EUR)").fill("90000")
    planner.field("Capacity confidence").fill("57")
    job_id = planner.start()

    api.cancel(job_id)
    sent = api.get(f"/v1/jobs/{job_id}/problem").json()
    checked = api.post("/v1/checks", PRESSES).json()["problem"]
    checked["pm_budget"] = 90_000
    checked["options"]["time_limit"] = 7
    assert sent == checked | {"capacity_confidence": 0.57}


def test_a_zip_of_csv_files_is_read(planner):
    planner.open()
    planner.choose("plant.zip", as_zip(as_folder(tables())))
    expect(planner.card("Möbel & Café")).to_contain_text("2 products, 1 machine")


@pytest.mark.slow
def test_a_solve_is_watched_across_a_reload_and_stopped_with_its_plan(planner, api):
    job_id = planner.plan(endless())
    planner.sees("Looking for a better plan")
    planner.page.reload()
    for figure in ("Best plan so far", "Upper bound", "Gap"):
        expect(planner.figure(figure)).to_have_text(re.compile(r"\d"))
    drawn = planner.chart()
    seen = drawn["Best plan so far"][-1]["y"]
    assert seen < drawn["Upper bound"][-1]["y"]

    planner.press("Stop and keep this plan")
    planner.sees("Stopped on request")
    result = api.result(job_id)
    assert result["profit"] >= seen - 0.01
    assert planner.figure("Expected profit").inner_text() == f"{result['profit']:,.0f}"
    planner.sees(f"At most {math.ceil(result['bound'] - result['profit']):,} below the best")


def test_a_gap_is_rounded_up(planner):
    planner.open()
    texts = planner.page.evaluate(
        "gaps => import('./page/scripts/format.js').then(({ gapText }) => gaps.map(gapText))",
        [0, 0.0001, 0.000101, 0.01201, 1.371, None],
    )
    assert texts == ["0%", "0.01%", "0.011%", "1.3%", "138%", "–"]


def test_the_money_adds_up_to_the_proven_profit(planner, paper):
    planner.open(f"jobs/{paper}/money")
    expect(planner.figure("Expected profit")).to_have_text("15,553 EUR")
    expect(planner.figure("How close to the best")).to_have_text("Proven best")
    *terms, profit = (amount(row[1]) for row in planner.rows("Income and costs"))
    assert len(terms) == 10
    assert sum(terms) == pytest.approx(profit, abs=5)
    *_, last_cost, total = planner.chart()["Amount"]
    assert last_cost[1] == pytest.approx(EXPECTED["paper-1"]["profit"], abs=0.01)
    assert last_cost[1] == pytest.approx(total[1])


def test_the_calendar_a_machine_and_a_product_show_the_plan(planner, api, paper):
    result = api.result(paper)
    planner.open(f"jobs/{paper}")
    planner.follow("At risk on 1 machine, in 3 of 3 periods: what to do")
    planner.press("Plan again with 90% confidence")
    expect(planner.field("Capacity confidence")).to_have_value("90")
    planner.keys("Escape")
    for k, row in enumerate(result["maintenance"]):
        pms = [level for level in row["levels"] if level != "none"]
        expect(planner.cell("press", k).locator(".chip")).to_have_text(pms)

    planner.follow("press")
    for row, shown in zip(result["maintenance"], planner.rows("press by period"), strict=True):
        lots = [lot for lot in result["lots"] if lot["period"] == row["period"]]
        load = sum(lot["quantity"] for lot in lots) / 150
        assert shown[2] == ", ".join(row["levels"])
        assert shown[4] == f"{load:.3g} of {row['available_time']:.3g}"
        assert shown[-1] == f"{int(100 * row['completion_probability'])}%, at risk"

    planner.follow("Feb")
    february = result["maintenance"][1]
    slots = zip(("0.25", "0.5", "0.75"), february["levels"], strict=True)
    expect(planner.figure("PM after")).to_have_text(", ".join(t for t, id in slots if id != "none"))
    planner.card("press in Feb").get_by_role("link", name="B").click()
    sold = [sale["sold"] for sale in result["sales"] if sale["product"] == "B"]
    assert [amount(row[4]) for row in planner.rows("B by period")] == pytest.approx(sold, abs=0.05)
    assert planner.chart()["Demand"] == [50, 49, 50]


@pytest.mark.slow
def test_a_large_plan_is_paged_searched_and_filtered_on_a_tablet(planner):
    planner.page.set_viewport_size(TABLET)
    planner.plan(long_and_wide())
    planner.sees("1 product late or short")
    titles = planner.page.locator(".calendar tbody th")
    expect(titles).to_have_text([f"M{n}" for n in range(7)])
    assert planner.fits_its_window()
    planner.field("Go to").select_option("W09")
    expect(planner.cell("M3", 9)).to_have_text("Shut down")
    for fixed in (planner.cell("M0", 9), titles.first):
        expect(fixed).to_be_in_viewport()
    expect(planner.cell("M0", 0)).not_to_be_in_viewport()
    planner.field("Search").fill("p13")
    expect(titles).to_have_text(["M6"])
    planner.follow("Machines")
    planner.field("Machine").select_option("M3")
    planner.field("Show").select_option("Idle or shut down")
    assert [row[:2] for row in planner.rows("M3 by period")] == [["W09", "Shut down"]]

    planner.follow("Products")
    assert len(planner.rows("Products")) == 12
    planner.field("Order").select_option("Least on time first")
    assert planner.rows("Products")[0][:2] == ["P13", "5,000"]
    assert amount(planner.rows("Products")[0][2]) == 2  # After the first period, all is late.
    planner.field("Made on").select_option("M6")
    expect(planner.card("P13")).to_contain_text("4,000 still owed at the end")
    assert planner.fits_its_window()
    planner.field("Search").fill("no such thing")
    planner.sees("Nothing matches")


@pytest.mark.slow
def test_each_question_takes_one_click_and_its_answer_survives_a_reload(planner, api, paper):
    planner.open(f"jobs/{paper}/ask")
    for button in ("Compare", "Simulate", "Sweep"):
        planner.press(button)
    expect(planner.page.locator(".verdict")).to_have_count(3)
    jobs = api.get("/v1/jobs").json()
    planner.page.reload()

    planner.sees("Planning together earns 842 EUR (5.7%) more")
    assert planner.rows("Plans compared")[1][2:5] == ["14,711", "842", "5.7%"]
    assert planner.chart()["Gain"][0] == pytest.approx(15552.79 - 14711.29, abs=0.02)

    planner.sees("against 15,553 EUR planned")
    drawn = planner.chart(planner.card("Will the profit hold?"))
    assert sum(bar["y"] for bar in drawn["Runs"]) == pytest.approx(1)
    assert drawn["Average"][0]["x"] == pytest.approx(9411, abs=250)

    rows = planner.rows("Profit by value")
    assert [row[0] for row in rows] == ["80%", "90%", "100%", "110%", "120%"]
    assert rows[2][1] == "15,553"
    drawn = planner.chart(planner.card("What if an input changes?"))["Profit"]
    assert [round(point["y"]) for point in drawn] == [amount(row[1]) for row in rows]
    assert api.get("/v1/jobs").json() == jobs


@pytest.mark.slow
def test_the_service_takes_every_input_that_a_sweep_offers(planner, api, paper):
    planner.open(f"jobs/{paper}/ask")
    planner.will_meet("409")  # A sweep may be stopped before it has anything to show.
    planner.field("Values").fill("2")
    labels = planner.field("Input").locator("option").all_inner_texts()
    assert len(labels) == 14
    for label in labels:
        planner.field("Input").select_option(label=label)
        if planner.field("Of").is_visible():
            planner.field("Of").select_option(index=1)
        with planner.page.expect_response("**/v1/sweeps") as reply:
            planner.press("Sweep")
        assert reply.value.status == 202, label
        api.cancel(reply.value.headers["location"].rpartition("/")[2])


@pytest.mark.slow
def test_jobs_that_another_program_sent_open_too(planner, api, paper):
    def open_job(route, body):
        planner.open(f"jobs/{api.post(f'/v1/{route}', body).json()['id']}")

    problem, plan = case("paper-1"), api.result(paper)
    open_job("evaluations", {"problem": problem, "plan": plan})
    expect(planner.figure("Expected profit")).to_have_text("15,553")
    expect(planner.figure("How close to the best")).to_have_text("Not known")
    open_job("evaluations", {"problem": problem | {"pm_budget": 1}, "plan": plan})
    planner.sees("This plan breaks the plant's rules")
    open_job("sweeps", {"problem": problem, "vary": "machines.inspection_cost", "set": [80]})
    planner.sees("machines.inspection_cost: the profit is 15,553 at 80.")
    open_job("patterns", {"problem": problem})
    planner.sees("This page does not draw this kind of job")
    assert len(json.loads(planner.download("Download JSON")[1])["patterns"]) == 27


@pytest.mark.slow
def test_a_plan_is_downloaded_found_again_and_deleted(planner, api):
    problem = case("paper-2") | {"name": "Week 7 / line 2", "metadata": {"order": 2**63 + 1}}
    job_id = planner.plan(problem)
    name, data = planner.download("Download JSON")
    assert (name, json.loads(data)) == ("week-7-line-2-plan.json", api.result(job_id))
    assert json.loads(data)["metadata"] == problem["metadata"]
    name, data = planner.download("Download workbook")
    assert name == "week-7-line-2-plan.xlsx"
    assert {"maintenance", "lots", "sales"} <= set(opened(data).sheetnames)

    planner.follow("Earlier jobs")
    assert planner.rows("Jobs")[0][3] == "Optimal"
    planner.follow("Week 7 / line 2")
    planner.follow("Products")
    planner.follow("B")
    planner.page.reload()
    expect(planner.card("B")).to_be_visible()

    planner.follow("Earlier jobs")
    planner.press("Delete Plan: Week 7")
    planner.press("Delete", planner.page.get_by_role("dialog"))
    expect(planner.page.get_by_role("link", name="Week 7")).to_have_count(0)
    planner.will_meet("404")
    planner.open(f"jobs/{job_id}")
    planner.sees("This job is not here")


def test_the_keyboard_is_enough(planner):
    def reach(name):
        target = (
            planner.page.locator("a, button, [role=gridcell]")
            .filter(has_text=name, visible=True)
            .first
        )
        expect(target).to_be_visible()
        for _ in range(30):
            planner.page.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                planner.page.keyboard.press("Enter")
                return target
        pytest.fail(f"Tab does not reach {name}")

    planner.open()
    reach("paper-1")
    expect(planner.page.get_by_role("heading", name="Two products")).to_be_focused()
    reach("Make the plan")
    reach("% to finish")
    planner.sees("press in Jan")
    planner.keys("Escape", "ArrowRight", "Enter")
    planner.sees("press in Feb")
    planner.keys("Escape")
    expect(planner.cell("press", 1)).to_be_focused()


def test_users_text_stays_text(planner):
    text = json.dumps(case("paper-2") | {"name": MARKUP, "currency": MARKUP, "time_unit": MARKUP})
    for name in ("A", "press", "full"):
        text = text.replace(f'"{name}"', f'"{MARKUP}"')
    planner.plan(json.loads(text.replace('"B"', '"__proto__"')))
    expect(planner.page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(planner.cell(MARKUP, 0).locator(".lots")).to_contain_text(MARKUP)
    planner.cell(MARKUP, 0).click()
    planner.field("PM in slot 1").select_option(index=0)
    planner.field("PM in slot 1").select_option(MARKUP)
    planner.card(f"{MARKUP} in Jan").get_by_role("link", name=MARKUP).click()
    link = planner.page.url.partition("#/")[2]
    planner.open()
    planner.open(link)
    expect(planner.card(MARKUP)).to_be_visible()
    assert [row[0] for row in planner.rows("Products")] == [MARKUP, "__proto__"]
    planner.follow("Ask a question")
    planner.field("Of").select_option(MARKUP)
    planner.field("Values").fill("2")
    planner.press("Sweep")
    planner.sees(f"Demand of {MARKUP}: the profit is")
    assert planner.page.locator("main img").count() == 0
    planner.follow("Earlier jobs")
    assert MARKUP in planner.rows("Jobs")[0][0]
    assert planner.page.locator("main img").count() == 0


def test_carried_machines_show_their_ages_rosters_and_crew(planner, api, presses):
    problem, result = PRESSES, api.result(presses)
    planner.open(f"jobs/{presses}")
    machine = problem["machines"][0]
    rows = [row for row in result["maintenance"] if row["machine"] == machine["id"]]
    expect(planner.cell(machine["id"], 0)).to_be_visible()
    cells = planner.page.locator(".calendar tbody tr").first.locator("td")
    expect(cells.locator(".roster")).to_have_text([row["roster"] for row in rows])
    ages = cells.locator("svg").evaluate_all("all => all.map(each => each.ariaLabel)")
    drawn = [amount(age) for text in ages for age in text.split()[1::2]]
    ends = [row[end] for row in rows for end in ("opening_age", "closing_age")]
    assert drawn == pytest.approx(ends, abs=0.51)
    crew = [
        sum(row["crew_time"] for row in result["maintenance"] if row["period"] == period["id"])
        for period in problem["periods"]
    ]
    limits = [period["crew_time"] for period in problem["periods"]]
    expect(planner.page.locator(".calendar tfoot td")).to_have_text(
        [f"{used:g} of {limit:g}" for used, limit in zip(crew, limits, strict=True)]
    )
    assert planner.page.locator(".lots li").count() == len(result["lots"])

    planner.follow("Machines")
    drawn = planner.chart()
    overhauls = [k for k, row in enumerate(rows) if row["levels"] == ["overhaul"]]
    assert [(point["x"], point["y"]) for point in drawn["overhaul"]] == [(k, 0) for k in overhauls]
    assert [point["y"] for point in drawn["Highest age allowed"][::2]] == machine["max_age"]


@pytest.mark.slow
def test_rosters_have_their_cost_and_the_fixed_interval_is_compared(planner, api):
    job_id = api.submit(read(WEAR / "rosters.json"))
    result = api.result(job_id)
    planner.open(f"jobs/{job_id}/money")
    rows = {label: amount(cell) for label, cell, _ in planner.rows("Income and costs")}
    assert rows["Rosters"] == -result["breakdown"]["roster"] < 0
    planner.follow("Ask a question")
    planner.press("Compare")
    assert planner.rows("Plans compared")[-1][0] == "Fixed interval"
