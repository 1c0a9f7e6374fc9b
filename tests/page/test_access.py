"""Every view, as axe judges it and on a phone."""

import pytest
from playwright.sync_api import expect

from tests.page.planner import PHONE
from tests.paths import ROOT

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
_RUN = """async (within) => {
    const { violations } = await axe.run(within, { resultTypes: ["violations"], preload: false });
    const grave = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    return grave.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}"""
TABS = ("Orders", "Machines", "Products", "Money", "Data", "Compare", "Move on", "Ask a question")


def settle(planner):
    planner.page.evaluate("new Promise(requestAnimationFrame)")
    expect(planner.page.locator(".waiting:visible")).to_have_count(0)


@pytest.mark.skipif(not AXE.exists(), reason="axe comes with `npm ci`, which `make lint` runs")
def test_axe_finds_nothing_serious_and_every_view_fits_a_phone(planner, presses):
    def judge(within="html"):
        settle(planner)
        assert planner.page.evaluate(_RUN, within) == [], planner.page.url
        assert planner.fits_its_window(), planner.page.url

    planner.page.set_viewport_size(PHONE)
    planner.open()
    planner.page.evaluate(AXE.read_text())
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
    planner.cell("Press", 1).first.click()
    planner.page.get_by_label("Units of").first.fill("1")
    planner.keys("Enter")
    judge()
    planner.press("Plan again", planner.card("Your changes"))
    judge("dialog")
    planner.keys("Escape")
    for tab in TABS:
        planner.follow(tab)
        judge("main > .stack")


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
