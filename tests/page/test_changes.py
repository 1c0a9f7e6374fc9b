"""Changing a plan and its data in the page."""

import json

import pytest
from playwright.sync_api import expect

from tests.page.planner import amount
from tests.paths import EXPECTED
from tests.schemas.sheets.books import opened
from tests.service.problems import case

PASTE = "./page/scripts/ui/paste.js"


@pytest.fixture(scope="module")
def lathe(api):
    """Its one best plan: a service in W2, days throughout, and the pins and bolts of each week."""
    problem = {
        "name": "Lathe",
        "options": {"gap": 0},
        "periods": [{"id": f"W{n}", "crew_time": crew} for n, crew in ((1, 4), (2, 4), (3, 0))],
        "products": [
            {"id": "pin", "demand": 40, "price": 30, "holding_cost": 1, "shortage": "lost"},
            {
                "id": "bolt",
                "demand": [60, 50, 60],
                "price": 20,
                "holding_cost": 1,
                "shortage": "lost",
            },
        ],
        "machines": [
            {
                "id": "lathe",
                "wear": "carried",
                "max_age": 25,
                "may_idle": True,
                "rosters": [
                    {"id": "days", "working_time": 10},
                    {"id": "nights", "working_time": 12, "cost": 70},
                ],
                "pm_levels": [{"id": "service", "cost": 100, "effect": 1, "duration": 1}],
            }
        ],
        "routings": [{"product": id, "machine": "lathe", "rate": 10} for id in ("pin", "bolt")],
    }
    job_id = api.submit(problem)
    assert api.result(job_id)["profit"] == pytest.approx(120 * 30 + 170 * 20 - 100)
    return job_id


def test_a_pm_is_moved_by_keys_and_no_step_is_lost_to_a_reload_or_an_outage(planner, api, lathe):
    planner.open(f"jobs/{lathe}")
    planner.cell("lathe", 0).focus()
    planner.keys("ArrowRight", "Shift+ArrowRight")
    expect(planner.price()).to_contain_text("crew_time")
    expect(planner.page.locator(".calendar tfoot td").last).to_contain_text("1 of 0, too much")
    planner.keys("Delete")
    expect(planner.price()).to_contain_text("max_age")
    expect(planner.cell("lathe", 2)).to_contain_text("Breaks a rule")

    planner.page.reload()
    expect(planner.price()).to_contain_text("max_age")
    planner.keys("Control+z", "Control+z")
    expect(planner.price()).to_have_text("The profit is as saved")
    planner.keys("Control+y")
    expect(planner.cell("lathe", 2).locator(".chip")).to_have_text("service")
    planner.press("Discard")

    planner.will_meet("net::ERR_FAILED")
    planner.page.route("**/v1/evaluations", lambda route: route.abort())
    planner.cell("lathe", 0).click()
    planner.field("Roster").select_option("nights, 12")
    planner.sees("Lotwise cannot be reached")
    planner.page.unroute("**/v1/evaluations")
    planner.field("Roster").select_option("Idle")
    assert planner.gain() == -(40 * 30 + 60 * 20)
    planner.press("Undo")
    expect(planner.price()).to_contain_text("Profit down 70")
    planner.sees("At most 70 below the best")


def test_lots_are_cut_to_fit_a_pm_but_not_behind_the_planners_own_lot(planner, api, lathe):
    planner.open(f"jobs/{lathe}")
    planner.cell("lathe", 0).click()
    planner.field("PM").first.select_option("service")
    assert planner.gain() == -100 - 10 * 20  # An hour of bolts, which earn less than pins
    planner.press("1 lot cut to fit")
    assert planner.rows("Cuts") == [["bolt", "lathe", "W1", "60", "50"]]
    planner.keys("Escape")
    planner.press("Undo")

    planner.enter("Units of pin", "55")
    expect(planner.price()).to_contain_text("Breaks 1 rule")
    expect(planner.cell("lathe", 0)).to_contain_text("115%")
    planner.press("Cut the other lots to fit")
    expect(planner.page.get_by_label("Units of bolt")).to_have_value("45")
    assert planner.gain() == -15 * 20 - 3 * 15  # The pins stay in stock to the end.


def test_a_moved_lot_is_saved_under_a_name_and_compared(planner, api, lathe):
    planner.open(f"jobs/{lathe}")
    planner.cell("lathe", 2).click()
    planner.enter("Units of pin", "0")
    planner.cell("lathe", 2).click()
    planner.press("Move bolt")
    planner.field("To period").select_option("W2")
    planner.press("Move the lot")
    planner.enter("Units of bolt", "40")
    assert planner.gain() == -(40 * 30 + 70 * 20)
    planner.press("Save as a plan")
    planner.field("Name").fill("Short week")
    saved = api.result(planner.make_job("Save", "evaluations"))
    assert [lot for lot in saved["lots"] if lot["period"] == "W3"] == []

    planner.sees("Your own plan, priced")
    planner.follow("Compare")
    planner.sees("This plan earns 2,600 less")
    assert sorted(row[1] for row in planner.rows("Changes to lots")) == ["Dropped"] * 2 + [
        "Resized"
    ]
    planner.press("Rename")
    planner.field("Name").fill("Very short week")
    planner.keys("Enter")
    planner.follow("Earlier jobs")
    names = [row[0] for row in planner.rows("Jobs")]
    assert names[0] == "Very short week Lathe"


def test_a_renewed_machines_pattern_is_changed_and_pinned(planner, api, paper):
    planner.open(f"jobs/{paper}")
    for position in range(3):
        planner.cell("press", position).click()
        for slot, level in enumerate(("none", "none", "full"), 1):
            planner.field(f"PM in slot {slot}").first.select_option(level)
        planner.page.get_by_label("Pin the PM").check()
    assert planner.gain() < 0
    planner.press("Plan the rest again")
    profit = api.result(planner.start())["profit"]
    assert profit == pytest.approx(14711.29, abs=0.01)  # The paper's plan 1
    assert profit < EXPECTED["paper-1"]["profit"]


def test_data_is_pasted_has_its_faults_at_their_cells_and_is_downloaded(planner, api, lathe):
    planner.will_meet("422")
    planner.open(f"jobs/{lathe}/data")
    planner.paste("pin, W2", "30\t-1\r\nlots\t60\t99\r\n")
    planner.sees("Left out: 1 pasted cell")
    planner.sees("2 faults in the data")
    faulty = planner.page.locator(".sheet [aria-invalid]")
    assert faulty.evaluate_all("all => all.map(each => each.ariaLabel)") == ["pin, W3", "bolt, W2"]
    planner.paste("pin, W1", "Product\tW3\tW2\nbolt\t60\t50\npin\t40\t30\n")
    assert planner.gain() == -10 * 30 - 2 * 10

    planner.press("Working time")
    planner.enter("Maintenance crew, W3", "")
    planner.press("Ages")
    planner.enter("lathe, Age", "2,5")
    problem = json.loads(planner.download("Download the data as JSON")[1])
    assert [each["demand"] for each in problem["products"]] == [[40, 30, 40], [60, 50, 60]]
    assert problem["machines"][0]["opening_age"] == 2.5
    assert problem["periods"][2].get("crew_time") is None
    book = opened(planner.download("Download the data as a workbook")[1])
    assert 2.5 in next(book["machines"].iter_rows(min_row=2, values_only=True))


def test_a_loaded_plant_keeps_its_changes_until_it_is_planned(planner, api):
    planner.open()
    planner.choose("plant.json", case("paper-2"))
    planner.page.get_by_text("Change demand").click()
    planner.page.get_by_label("A, Jan").fill("12")  # Typed, and not yet entered
    planner.page.reload()
    planner.press("paper-1")
    planner.press("Keep them")
    expect(planner.page.get_by_label("A, Jan")).to_have_value("12")
    problem = api.get(f"/v1/jobs/{planner.start()}/problem").json()
    assert problem["products"][0]["demand"] == [12]
    expect(planner.figure("Expected profit")).to_be_visible()
    assert amount(planner.figure("Expected profit").inner_text()) < EXPECTED["paper-2"]["profit"]


def test_a_paste_is_split_as_spreadsheets_copy_it(planner):
    planner.open()
    copied = '"Lid\n""XL"""\t5\r\n2" pipe\t\r\n'
    rows = planner.page.evaluate(f"text => import('{PASTE}').then(m => m.pastedRows(text))", copied)
    assert rows == [['Lid\n"XL"', "5"], ['2" pipe', ""]]


def test_numbers_are_read_as_spreadsheets_write_them(planner):
    blocks = [
        (["1,234", "5.5"], [1234, 5.5]),
        (["1.234", "5,5"], [1234, 5.5]),
        (["1,234", "0,5"], [1.234, 0.5]),
        (["1.234.567", "1.200"], [1234567, 1200]),
        (["1\u00a0234,5", "1'200", " 7 ", "1e3", "", "-"], [1234.5, 1200, 7, 1000, None, 0]),
        (["12 pcs", "1,2,3", "0x10", "1.2.3"], ["12 pcs", "1,2,3", "0x10", "1.2.3"]),
    ]
    planner.open()
    read = planner.page.evaluate(
        f"all => import('{PASTE}').then(m => all.map(texts => texts.map(m.numberReader(texts))))",
        [texts for texts, _ in blocks],
    )
    assert read == [values for _, values in blocks]
