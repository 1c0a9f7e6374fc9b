"""What is in deploy/, as Kustomize renders it."""

from functools import cache

import yaml

from tests.deploy.programs import run
from tests.paths import ROOT

DEPLOY = ROOT / "deploy"
MONITORING = DEPLOY / "monitoring"
KUBERNETES = DEPLOY / "kubernetes"
TARGETS = ["base", *sorted(f"overlays/{each.name}" for each in KUBERNETES.glob("overlays/*"))]


def read_yaml(path):
    return yaml.safe_load(path.read_text(encoding="utf-8"))


@cache
def render(target):
    return list(yaml.safe_load_all(run("kubectl", "kustomize", KUBERNETES / target)))


def of_kind(target, *kinds):
    return [each for each in render(target) if each["kind"] in kinds]


def named(target, kind, name):
    [found] = [each for each in of_kind(target, kind) if each["metadata"]["name"] == name]
    return found


def pods(target):
    """The pod template of each workload, by the workload's name."""
    workloads = of_kind(target, "Deployment", "StatefulSet")
    return {each["metadata"]["name"]: each["spec"]["template"] for each in workloads}


def container(pod):
    [only] = pod["spec"]["containers"]
    return only


def port_number(pod, name):
    return {port["name"]: port["containerPort"] for port in container(pod)["ports"]}[name]


def selects(selector, labels):
    expressions = selector.get("matchExpressions", [])
    assert all(each["operator"] == "In" for each in expressions)
    return selector.get("matchLabels", {}).items() <= labels.items() and all(
        labels.get(each["key"]) in each["values"] for each in expressions
    )
