import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.planner import LAPTOP, Planner, quick_presses
from tests.service.cluster import PATIENCE, Cluster
from tests.service.problems import case

# Fewer processes, and so less CPU time spent on messages between them.
_FRUGAL = [
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--in-process-gpu",
    "--enable-features=NetworkServiceInProcess2",
    "--disable-smooth-scrolling",
    "--disable-site-isolation-trials",
]


@pytest.fixture(scope="package")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("the page is tested in Chromium, and there is no `chromium` on PATH")
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_FRUGAL)


@pytest.fixture(scope="package")
def cluster(browser, tmp_path_factory):
    """Valkey and a worker. Without a browser, nothing is started."""
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_worker()
        yield cluster


@pytest.fixture(scope="package")
def api(cluster):
    return cluster.start_api()


@pytest.fixture(scope="package")
def window(browser):
    """Tests share it, as a new one costs Chromium more than most tests do."""
    page = browser.new_page(reduced_motion="reduce")
    page.set_default_timeout(1000 * PATIENCE)
    return page


@pytest.fixture(scope="package")
def paper(api):
    """The id of a finished plan of the paper's first example."""
    return api.wait(api.submit(case("paper-1") | {"currency": "EUR", "time_unit": "month"}))["id"]


@pytest.fixture(scope="package")
def presses(api):
    """The id of a finished plan of the presses."""
    return api.wait(api.submit(quick_presses()))["id"]


@pytest.fixture
def planner(window, cluster, api):
    """Whatever a test does, the console must stay free of errors and the page on its own host."""
    window.set_viewport_size(LAPTOP)
    with Planner(window, api.url) as planner:
        yield planner
    cluster.stop_sabotage()
    assert planner.complaints() == []
