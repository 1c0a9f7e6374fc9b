import pytest

from tests.service.cluster import Cluster


@pytest.fixture
def own_cluster(tmp_path):
    """A Valkey for one test, which starts what else it needs."""
    with Cluster(tmp_path) as cluster:
        yield cluster


@pytest.fixture(scope="module")
def shared_cluster(request, tmp_path_factory):
    """A Valkey for one file of tests, with the file's `SETTINGS`."""
    settings = getattr(request.module, "SETTINGS", {})
    with Cluster(tmp_path_factory.mktemp("cluster"), **settings) as cluster:
        yield cluster


@pytest.fixture(scope="package")
def service(tmp_path_factory):
    """A whole service with two worker processes, for the files that only send it jobs."""
    with Cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        cluster.worker = cluster.start_worker(concurrency=2)
        cluster.api = cluster.start_api()
        cluster.wait_for_processes(2)
        yield cluster


@pytest.fixture
def cluster(shared_cluster):
    yield shared_cluster
    shared_cluster.stop_sabotage()


@pytest.fixture(scope="module")
def api(shared_cluster):
    return shared_cluster.start_api()
