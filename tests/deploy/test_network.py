"""Who can reach whom under the NetworkPolicies, by Kubernetes's rules for them."""

from typing import NamedTuple

import pytest

from tests.deploy.manifests import of_kind, pods, selects


class Peer(NamedTuple):
    namespace: dict | None  # its labels; None outside the cluster
    labels: dict


OURS = {"kubernetes.io/metadata.name": "lotwise"}
STRANGERS = {
    "caller": Peer({"lotwise-access": "true"}, {}),
    "prometheus": Peer({"lotwise-monitoring": "true"}, {}),
    "keda": Peer({"kubernetes.io/metadata.name": "keda"}, {}),
    "impostor": Peer({}, {"app.kubernetes.io/name": "lotwise-api"}),
    "outside": Peer(None, {}),
}
PORTS = {"api": [8000], "worker": [9100], "valkey": [6379], "outside": [53, 443, 6379]}

CALLS = {"caller>api:8000", "prometheus>api:8000", "prometheus>worker:9100"}
DNS = {"api>outside:53", "worker>outside:53"}
VALKEY = {"api>valkey:6379", "worker>valkey:6379", "valkey>outside:53"}


def matches(selectors, peer):
    if "namespaceSelector" in selectors:
        inside = peer.namespace is not None
        return inside and selects(selectors["namespaceSelector"], peer.namespace)
    return peer.namespace == OURS and selects(selectors["podSelector"], peer.labels)


def permits(target, pod, direction, other, port):
    policies = [
        spec
        for spec in (each["spec"] for each in of_kind(target, "NetworkPolicy"))
        if direction.title() in spec["policyTypes"] and matches(spec, pod)
    ]
    side = "from" if direction == "ingress" else "to"
    return not policies or any(
        port in [each["port"] for each in rule["ports"]]
        and (side not in rule or any(matches(each, other) for each in rule[side]))
        for policy in policies
        for rule in policy.get(direction, [])
    )


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        ("base", CALLS | DNS | VALKEY),
        ("overlays/production", CALLS | DNS | VALKEY | {"keda>valkey:6379"}),
        ("overlays/managed-redis", CALLS | DNS | {"api>outside:6379", "worker>outside:6379"}),
    ],
)
def test_only_the_connections_that_the_service_needs_are_open(target, expected):
    ours = {
        name.removeprefix("lotwise-"): Peer(OURS, pod["metadata"]["labels"])
        for name, pod in pods(target).items()
    }
    peers = ours | STRANGERS

    found = {
        f"{source}>{destination}:{port}"
        for source in peers
        for destination in peers.keys() - {source}
        for port in PORTS.get(destination, [])
        if {source, destination} & ours.keys()
        and permits(target, peers[source], "egress", peers[destination], port)
        and permits(target, peers[destination], "ingress", peers[source], port)
    }

    assert found == expected
