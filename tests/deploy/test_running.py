"""The production overlay as local processes, watched by a real Prometheus."""

import json
import math
import re
import shutil
from contextlib import suppress

import pytest
import redis
import requests
import yaml

from lotwise_jobs.processes import spawn
from tests.deploy.manifests import MONITORING, named, of_kind, read_yaml
from tests.deploy.node import Node
from tests.deploy.programs import find_program
from tests.paths import EXPECTED
from tests.service.caller import Caller, refusal
from tests.service.cluster import free_port, kill, until
from tests.service.problems import chunked, small

pytestmark = pytest.mark.skipif(not shutil.which("taskset"), reason="runs Linux's pods")

TARGET = "overlays/production"
SECRET = {"redis-password": "password-of-valkey", "api-keys": "erp:key-of-erp"}
PROFIT = pytest.approx(EXPECTED["paper-2"]["profit"], abs=0.01)


@pytest.fixture(scope="module")
def node(tmp_path_factory):
    with Node(tmp_path_factory.mktemp("node"), TARGET, SECRET) as node:
        yield node


@pytest.fixture(scope="module")
def valkey(node):
    return node.start("lotwise-valkey").wait_until_ready()


@pytest.fixture(scope="module")
def store(valkey):
    """Valkey, as KEDA logs in to it."""
    [trigger] = named(TARGET, "ScaledObject", "lotwise-worker")["spec"]["triggers"]
    login = named(TARGET, "TriggerAuthentication", trigger["authenticationRef"]["name"])["spec"]
    given = [each for each in login["secretTargetRef"] if each["key"] in SECRET]
    options = {each["parameter"]: SECRET[each["key"]] for each in given}
    with redis.Redis("127.0.0.1", valkey.port("redis"), protocol=2, **options) as client:
        yield client


@pytest.fixture(scope="module")
def apis(node, valkey):
    replicas = named(TARGET, "Deployment", "lotwise-api")["spec"]["replicas"]
    return [pod.wait_until_ready() for pod in [node.start("lotwise-api") for _ in range(replicas)]]


@pytest.fixture(scope="module")
def erp(apis):
    return apis[0].caller("http", "key-of-erp")


@pytest.fixture(scope="module")
def worker(node, valkey):
    return node.start("lotwise-worker").wait_until_ready()


@pytest.fixture
def prometheus(apis, worker, tmp_path):
    """Compose's configuration, sped up, with the pods' addresses in place of its DNS."""
    settings, port = read_yaml(MONITORING / "prometheus.yaml"), free_port()
    settings["global"] = {"scrape_interval": "500ms", "evaluation_interval": "500ms"}
    settings["rule_files"] = [str(MONITORING / name) for name in settings["rule_files"]]
    ports = {"api": [pod.port("http") for pod in apis], "worker": [worker.port("metrics")]}
    for job in settings["scrape_configs"]:
        [name] = job.pop("dns_sd_configs")[0]["names"]
        job["static_configs"] = [{"targets": [f"127.0.0.1:{each}" for each in ports[name]]}]
    (tmp_path / "prometheus.yaml").write_text(yaml.safe_dump(settings))
    options = [f"--web.listen-address=127.0.0.1:{port}", "--storage.tsdb.path=data"]
    options += ["--config.file=prometheus.yaml", "--log.level=error"]
    options += ["--scrape.discovery-reload-interval=100ms"]
    process = spawn([find_program("prometheus"), *options], cwd=tmp_path)
    yield Caller(f"http://127.0.0.1:{port}")
    kill(process)


def numbers(prometheus, query):
    """The values of a dashboard's query, less NaN, which Grafana shows as no data."""
    query = query.replace("$__rate_interval", "5m").replace("$namespace", ".*")
    with suppress(requests.ConnectionError):
        reply = prometheus.get("/api/v1/query", query=query)
        if reply.status_code != 503:  # It is still starting.
            assert reply.ok, reply.text
            values = [float(each["value"][1]) for each in reply.json()["data"]["result"]]
            return [value for value in values if math.isfinite(value)]
    return []


def dashboard_queries():
    [config_map] = [each for each in of_kind(TARGET, "ConfigMap") if "lotwise.json" in each["data"]]
    panels = json.loads(config_map["data"]["lotwise.json"])["panels"]
    return {panel["title"]: [each["expr"] for each in panel.get("targets", [])] for panel in panels}


def test_valkey_keeps_every_write_and_asks_for_its_password(valkey, store):
    assert store.config_get("appendonly", "appendfsync", "maxmemory-policy") == {
        "appendonly": "yes",
        "appendfsync": "always",
        "maxmemory-policy": "noeviction",
    }
    with pytest.raises(redis.AuthenticationError):
        redis.Redis("127.0.0.1", valkey.port("redis"), protocol=2, retry=None).ping()


def test_valkey_does_not_start_with_an_empty_password(tmp_path):
    with Node(tmp_path, TARGET, {"redis-password": ""}) as node:
        pod = node.start("lotwise-valkey")

        assert pod.process.wait(timeout=30) != 0
        assert "needs a password" in pod.log()


def test_with_no_worker_a_job_wakes_keda_and_a_new_worker_plans_it(request, erp, apis, store):
    trigger = named(TARGET, "ScaledObject", "lotwise-worker")["spec"]["triggers"][0]["metadata"]

    def is_active():
        return store.scard(trigger["listName"]) > int(trigger["activationListLength"])

    assert refusal(erp.with_key(None).get("/v1/jobs")) == (401, "unauthorized")
    assert not is_active()
    job_id = erp.submit(chunked())
    assert is_active()

    worker = request.getfixturevalue("worker")

    assert apis[1].caller("http", erp.key).result(job_id)["profit"] == PROFIT
    assert not is_active()
    until(lambda: erp.metric("workers") == len(worker.cores))


def test_every_query_of_the_dashboard_has_data_and_no_gauge_is_doubled(prometheus, erp, worker):
    panels = dashboard_queries()
    queries = [query for each in panels.values() for query in each]
    erp.wait(erp.submit(small()))
    until(lambda: numbers(prometheus, "sum(up)") == [3])

    erp.wait(erp.submit(chunked()))

    with suppress(AssertionError):
        until(lambda: all(numbers(prometheus, query) for query in queries), seconds=30)
    assert [query for query in queries if not numbers(prometheus, query)] == []
    assert len(queries) > 20
    assert numbers(prometheus, *panels["API replicas"]) == [2]
    until(lambda: numbers(prometheus, *panels["Worker processes"]) == [len(worker.cores)])
    gauges = r"lotwise_(jobs|chunks|workers|oldest_queued_seconds|redis_\w+)\{"
    assert all(query.startswith(("max", "min")) for query in queries if re.search(gauges, query))

    alerts = (MONITORING / "alerts.yaml").read_text()
    assert all(numbers(prometheus, name) for name in re.findall(r"\blotwise_\w+", alerts))
    until(lambda: not numbers(prometheus, "ALERTS"))


def test_a_backup_is_restored_and_the_outage_restarts_no_other_pod(valkey, apis, worker, erp):
    kept = erp.wait(erp.submit(small()))["id"]
    assert valkey.execute("valkey-cli", "-p", "6379", "--rdb", "backup.rdb").returncode == 0
    later = erp.wait(erp.submit(small()))["id"]
    (valkey.folder / "backup.rdb").rename(valkey.folder / "restore.rdb")

    assert valkey.passes("livenessProbe")
    assert valkey.stop() == 0
    assert refusal(erp.get("/v1/jobs")) == (503, "store_unavailable")
    for probe in ("livenessProbe", "readinessProbe"):
        assert [pod.passes(probe) for pod in (valkey, apis[0], worker)] == [False, True, True]
    valkey.start()
    valkey.wait_until_ready()

    assert refusal(erp.get(f"/v1/jobs/{later}")) == (404, "unknown_job")
    newest = erp.wait(erp.submit(small()))["id"]
    kill(valkey.process)  # An ordinary restart, which must keep both the old and the new.
    valkey.start()
    valkey.wait_until_ready()
    assert erp.result(kept)["profit"] == erp.result(newest)["profit"] == PROFIT


def test_the_pods_stop_within_their_grace_periods(worker, apis):
    assert [pod.stop() for pod in (worker, apis[1])] == [0, 0]
