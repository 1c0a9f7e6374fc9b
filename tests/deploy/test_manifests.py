"""What can be known of the Kubernetes manifests without running them."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import kubernetes_validate
import pytest
import yaml

from lotwise_workers.worker import SHUTDOWN_SECONDS
from tests.deploy.manifests import (
    DEPLOY,
    TARGETS,
    container,
    named,
    of_kind,
    pods,
    port_number,
    render,
    selects,
)
from tests.deploy.programs import run
from tests.paths import ROOT

PRODUCTION = "overlays/production"
CUSTOM = ("ScaledObject", "TriggerAuthentication", "ServiceMonitor", "PodMonitor", "PrometheusRule")
CRD_MODELS = ROOT / ".venv" / "crd-models"
API, WORKER, VALKEY = "lotwise-api", "lotwise-worker", "lotwise-valkey"


@pytest.mark.parametrize("release", ["1.31", "1.37"])
def test_everything_renders_and_is_valid_for_kubernetes(release):
    distinct = {json.dumps(each): each for target in TARGETS for each in render(target)}
    built_in = [each for each in distinct.values() if each["kind"] not in CUSTOM]

    assert len(TARGETS) >= 3
    assert not of_kind("base", *CUSTOM)
    for resource in built_in:
        kubernetes_validate.validate(resource, release, strict=True)


@pytest.mark.skipif(
    not CRD_MODELS.exists(), reason="needs tests/deploy/crd-models.txt, installed as .ci/run does"
)
def test_the_custom_resources_agree_with_their_crds():
    resources = of_kind(PRODUCTION, *CUSTOM)
    misspelt = [each | {"spec": each["spec"] | {"intervall": 1}} for each in resources]

    printed = subprocess.check_output(
        [sys.executable, Path(__file__).with_name("crd_faults.py")],
        input=json.dumps(resources + misspelt).encode(),
        env=os.environ | {"PYTHONPATH": str(CRD_MODELS)},
    )

    assert json.loads(printed) == [[]] * len(CUSTOM) + [["spec.intervall"]] * len(CUSTOM)


@pytest.mark.parametrize("target", TARGETS)
def test_every_pod_is_restricted_bounded_and_probed(target):
    for pod in pods(target).values():
        security, only = pod["spec"]["securityContext"], container(pod)
        assert security["runAsNonRoot"]
        assert security["seccompProfile"] == {"type": "RuntimeDefault"}
        assert only["securityContext"] == {
            "allowPrivilegeEscalation": False,
            "readOnlyRootFilesystem": True,
            "capabilities": {"drop": ["ALL"]},
        }
        assert pod["spec"]["automountServiceAccountToken"] is False
        for bound in ("requests", "limits"):
            assert only["resources"][bound].keys() == {"cpu", "memory"}
        assert only.keys() >= {"readinessProbe", "livenessProbe"}
        assert re.search(r":\d+\.\d+\.\d+$", only["image"])
    assert pods(target)[WORKER]["spec"]["terminationGracePeriodSeconds"] >= 2 * SHUTDOWN_SECONDS


@pytest.mark.parametrize("target", TARGETS)
def test_everything_is_in_one_namespace_and_no_secret_is_committed(target):
    namespaced = [each for each in render(target) if each["kind"] != "Namespace"]

    assert {each["metadata"]["namespace"] for each in namespaced} == {"lotwise"}
    assert not of_kind(target, "Secret")
    for pod in pods(target).values():
        for variable in container(pod)["env"]:
            if re.search("PASSWORD|AUTH|KEYS|SECRETS", variable["name"]):
                assert variable["valueFrom"].keys() == {"secretKeyRef"}


@pytest.mark.parametrize("target", TARGETS)
def test_services_and_budgets_select_the_pods_that_they_are_named_for(target):
    def selected(selector):
        return [
            n for n, pod in pods(target).items() if selects(selector, pod["metadata"]["labels"])
        ]

    for service in of_kind(target, "Service"):
        name, [port] = service["metadata"]["name"], service["spec"]["ports"]
        assert selected({"matchLabels": service["spec"]["selector"]}) == [name]
        assert port_number(pods(target)[name], port["targetPort"])
    for name in (API, WORKER):
        assert selected(named(target, "PodDisruptionBudget", name)["spec"]["selector"]) == [name]


def test_the_monitors_name_their_jobs_as_the_alerts_and_the_dashboard_expect():
    service, worker = named(PRODUCTION, "Service", API), pods(PRODUCTION)[WORKER]
    api_monitor = named(PRODUCTION, "ServiceMonitor", API)["spec"]
    worker_monitor = named(PRODUCTION, "PodMonitor", WORKER)["spec"]

    for monitor, watched, job in [(api_monitor, service, API), (worker_monitor, worker, WORKER)]:
        assert selects(monitor["selector"], watched["metadata"]["labels"])
        assert watched["metadata"]["labels"][monitor["jobLabel"]] == job
    assert api_monitor["endpoints"][0]["port"] == service["spec"]["ports"][0]["name"]
    assert port_number(worker, worker_monitor["podMetricsEndpoints"][0]["port"])


def test_keda_owns_the_workers_replicas_and_finds_valkey_from_its_own_namespace():
    scaling, valkey = (
        named(PRODUCTION, "ScaledObject", WORKER),
        named(PRODUCTION, "Service", VALKEY),
    )
    [trigger], [port] = scaling["spec"]["triggers"], valkey["spec"]["ports"]
    scaled = named(PRODUCTION, "Deployment", scaling["spec"]["scaleTargetRef"]["name"])

    assert "replicas" not in scaled["spec"]
    address = "{name}.{namespace}.svc:{port}".format(**valkey["metadata"], port=port["port"])
    assert trigger["metadata"]["address"] == address
    processes = int(container(scaled["spec"]["template"])["resources"]["limits"]["cpu"])
    assert int(trigger["metadata"]["listLength"]) < processes  # Or one job could add no worker.


def test_the_overlay_for_a_managed_redis_has_no_valkey():
    names = [each["metadata"]["name"] for each in render("overlays/managed-redis")]

    assert not [name for name in names if "valkey" in name]
    assert "redis-password" not in json.dumps(render("overlays/managed-redis"))


def test_with_the_components_that_overlay_lets_keda_in_and_labels_its_monitors(tmp_path):
    overlay = shutil.copytree(DEPLOY, tmp_path / "deploy") / "kubernetes/overlays/managed-redis"
    text = (overlay / "kustomization.yaml").read_text()
    (overlay / "kustomization.yaml").write_text(re.sub(r"(?m)^# (?=components:|  - )", "", text))

    rendered = list(yaml.safe_load_all(run("kubectl", "kustomize", overlay)))

    by_kind = {each["kind"]: each for each in rendered}
    [trigger] = by_kind["ScaledObject"]["spec"]["triggers"]
    assert trigger["metadata"].keys() >= {"enableTLS", "databaseIndex"}
    login = by_kind["TriggerAuthentication"]["spec"]["secretTargetRef"]
    assert {each["parameter"]: each["key"] for each in login} == {
        "username": "redis-username",
        "password": "redis-password",
        "ca": "redis-ca.crt",
    }
    for monitor in of_kind(PRODUCTION, "ServiceMonitor", "PodMonitor", "PrometheusRule"):
        assert by_kind[monitor["kind"]]["metadata"]["labels"] == monitor["metadata"]["labels"]
    assert "lotwise-valkey" not in json.dumps(rendered)
