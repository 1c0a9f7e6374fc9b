"""The Dockerfile and the Compose file, as far as they can be checked without Docker."""

import re
import tomllib

from tests.deploy.manifests import DEPLOY, MONITORING, container, pods, read_yaml
from tests.deploy.programs import run
from tests.paths import ROOT

DOCKERFILE = (DEPLOY / "Dockerfile").read_text()
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
SERVICES = read_yaml(DEPLOY / "compose.yaml")["services"]


def test_the_dockerfile_passes_hadolint():
    assert run("hadolint", "--failure-threshold=style", DEPLOY / "Dockerfile") == ""


def test_the_build_is_given_just_what_the_wheel_is_made_of():
    lines = re.findall(r"^COPY (?!--)(.*) \S+$", DOCKERFILE, re.MULTILINE)
    admitted = re.findall(
        r"^!(.*)$", (DEPLOY / "Dockerfile.dockerignore").read_text(), re.MULTILINE
    )
    packages = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    needed = {"constraints.txt", "pyproject.toml", PROJECT["project"]["readme"]}
    needed |= set(PROJECT["project"]["license-files"])
    needed |= {package.partition("/")[0] for package in packages}

    assert set(" ".join(lines).split()) == set(admitted) == needed


def test_the_manifests_name_this_release_and_the_images_own_user():
    for name in ("lotwise-api", "lotwise-worker"):
        pod = pods("base")[name]
        assert container(pod)["image"] == f"lotwise:{PROJECT['project']['version']}"
        assert (
            "USER {runAsUser}:{runAsGroup}\n".format(**pod["spec"]["securityContext"]) in DOCKERFILE
        )


def test_compose_runs_the_same_commands_as_the_manifests():
    containers = {name: container(pod) for name, pod in pods("base").items()}

    for name in ("api", "worker"):
        assert ["lotwise", *SERVICES[name]["command"]] == containers[f"lotwise-{name}"]["command"]
    valkey, theirs = SERVICES["valkey"], containers["lotwise-valkey"]
    assert (valkey["image"], valkey["entrypoint"]) == (theirs["image"], theirs["command"])
    assert valkey["healthcheck"]["test"][1:] == theirs["readinessProbe"]["exec"]["command"]


def test_compose_has_no_default_secret_and_publishes_only_on_loopback():
    for service in SERVICES.values():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
        for name, value in service.get("environment", {}).items():
            if re.search("PASSWORD|AUTH|KEYS|REDIS_URL", name):
                assert re.search(r"\$\{\w+:\?", value), name


def test_compose_joins_grafana_to_prometheus_and_prometheus_to_the_service():
    mounts = [
        each.split(":") for service in SERVICES.values() for each in service.get("volumes", [])
    ]
    files = {inside: DEPLOY / outside for outside, inside, *_ in mounts if outside.startswith(".")}
    prometheus = read_yaml(files["/etc/prometheus/prometheus.yml"])
    [provider] = read_yaml(files["/etc/grafana/provisioning/dashboards/lotwise.yaml"])["providers"]
    [source] = read_yaml(files["/etc/grafana/provisioning/datasources/lotwise.yaml"])["datasources"]

    assert all(path.is_file() for path in files.values())
    assert files[f"/etc/prometheus/{prometheus['rule_files'][0]}"] == MONITORING / "alerts.yaml"
    assert f"{provider['options']['path']}/lotwise.json" in files
    assert source["url"] == f"http://prometheus:{SERVICES['prometheus']['ports'][0].split(':')[-1]}"
    for job in prometheus["scrape_configs"]:
        [found] = job["dns_sd_configs"]
        assert SERVICES[found["names"][0]]["command"][-1].endswith(f"port={found['port']}")
