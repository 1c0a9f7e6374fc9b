"""Every view, as axe judges it and on a phone."""

import pytest
from playwright.sync_api import expect

from tests.page.planner import PHONE
from tests.paths import ROOT
from tests.service.problems import case, endless

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
_RUN = """async (within) => {
    const { violations } = await axe.run(within, { resultTypes: ["violations"], preload: false });
    const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    return grave.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}"""
TABS = ("Orders", "Machines", "Products", "Money", "Data", "Compare", "Move on", "Ask a question")


@pytest.fixture
def judge(planner):
    """Asserts of what is on show that axe finds nothing serious, and that it fits the window."""
    if not AXE.exists():
        pytest.skip("axe comes with `npm ci`, which `make lint` runs")

    def judge(within="html", *, is_waiting=False):
        planner.page.evaluate("new Promise(requestAnimationFrame)")
        expect(planner.page.locator(".waiting:visible")).to_have_count(int(is_waiting))
        assert planner.page.evaluate(_RUN, within) == [], planner.page.url
        assert planner.fits_its_window(), planner.page.url

    planner.open()
    planner.page.evaluate(AXE.read_text())
    return judge


def test_axe_finds_nothing_serious_in_the_calendar_and_it_fits_a_phone(planner, judge, presses):
    planner.page.set_viewport_size(PHONE)
    planner.open(f"jobs/{presses}")
    planner.cell("Press", 1).first.click()
    planner.page.get_by_label("Units of").first.fill("1")
    planner.keys("Enter")
    judge()
    planner.press("Plan again", planner.card("Your changes"))
    judge("dialog")
    planner.keys("Escape")


@pytest.mark.slow
def test_axe_finds_nothing_serious_and_every_other_view_fits_a_phone(planner, judge, presses):
    planner.page.set_viewport_size(PHONE)
    planner.press("presses")
    judge()
    planner.open("log")
    planner.choose("log.csv", b"time,event\n50,breakdown\n60,service\n95,breakdown\n99,end\n")
    planner.field("The plant").select_option("")
    planner.press("Fit the log")
    planner.sees("Likeliest")
    judge()
    planner.open("jobs")
    judge()
    planner.open(f"jobs/{presses}")
    for tab in TABS:
        planner.follow(tab)
        judge("main > .stack")


@pytest.mark.slow
def test_axe_finds_nothing_serious_in_answers_and_troubles_on_a_laptop(planner, judge, paper):
    planner.will_meet("422")
    planner.choose("plant.json", case("paper-2") | {"pm_budget": -1})
    planner.sees("1 fault")
    judge()
    planner.plan(case("infeasible"))
    planner.sees("What stands in the way")
    judge()
    planner.plan(endless())
    planner.sees("Looking for a better plan")
    judge(is_waiting=True)
    planner.press("Stop and keep this plan")
    planner.sees("Stopped on request")
    planner.open(f"jobs/{paper}/calendar?show=risk")
    planner.cell("press", 0).click()
    planner.enter("Units of A", "900")
    planner.sees("Breaks 1 rule")
    judge()
    planner.enter("Units of A", "5")
    planner.follow("Compare")
    planner.sees("What moved")
    judge()
    planner.follow("Move on")
    planner.press("Move on")
    planner.sees("The next plan")
    judge()
    planner.follow("Ask a question")
    for button in ("Compare", "Simulate", "Sweep"):
        planner.press(button)
    expect(planner.page.locator(".verdict:visible")).to_have_count(3)
    judge()


def test_this_weeks_orders_are_read_on_a_phone(planner, api, presses):
    planner.page.set_viewport_size(PHONE)
    planner.open(f"jobs/{presses}/orders")
    orders = api.get(f"/v1/jobs/{presses}/orders", periods=1).json()
    lines = planner.page.locator(".orders li")
    expect(lines).to_have_count(len(orders["maintenance"]) + len(orders["production"]))
    for order in orders["production"]:
        line = lines.filter(has_text=order["id"])
        expect(line).to_contain_text(f"{order['product']}{order['quantity']:,.0f}")
    assert planner.fits_its_window()
