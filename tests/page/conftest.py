import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.planner import LAPTOP, Planner
from tests.service.cluster import PATIENCE, Cluster


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("the page is tested in Chromium, and there is no `chromium` on PATH")
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture(scope="module")
def cluster(browser, tmp_path_factory):
    """Valkey and a worker, for one file of tests. Without a browser, nothing is started."""
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.start_worker()
        yield cluster


@pytest.fixture(scope="module")
def api(cluster):
    return cluster.start_api()


@pytest.fixture(scope="module")
def window(browser):
    """Tests share it, as a new one costs Chromium more than most tests do."""
    page = browser.new_page(reduced_motion="reduce")
    page.set_default_timeout(1000 * PATIENCE)
    return page


@pytest.fixture
def planner(window, cluster, api):
    """Whatever a test does, the console must stay free of errors and the page on its own host."""
    window.set_viewport_size(LAPTOP)
    with Planner(window, api.url) as planner:
        yield planner
    cluster.stop_sabotage()
    assert planner.complaints() == []
