"""`make chaos`: many jobs under seeded random kills. Each must end once, with the right profit."""

import argparse
import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import requests

from tests.chaos.faults import Faults
from tests.paths import EXPECTED
from tests.service.cluster import Cluster, until
from tests.service.problems import case

CASES = [
    ("paper-1", "search"),
    ("paper-1-published", "search"),
    ("paper-1-plan-2", "search"),
    ("paper-2", "search"),
    ("paper-2", "enumerate"),
    ("paper-2-published", "enumerate"),
]
SECONDS_BETWEEN_JOBS = 0.3
SECONDS_OF_FAULTS = 600  # At most. They stop sooner once every job has ended.


def send(api, number, name, method):
    """Sends a job as a careful ERP does: again, with the same key, until it is accepted."""
    while True:
        try:
            reply = api.post(
                "/v1/plans", case(name, method=method), {"Idempotency-Key": f"{number}"}
            )
        except requests.RequestException:
            reply = None
        if reply is not None and reply.status_code != 503:
            assert reply.status_code == 202, reply.text
            return reply.json()["id"]
        time.sleep(0.2)


def send_all(api, cases):
    accepted = {}
    for number, (name, method) in enumerate(cases):
        accepted[send(api, number, name, method)] = name
        time.sleep(SECONDS_BETWEEN_JOBS)
    return accepted


def is_right(event, name):
    result = event["data"].get("result") or {}
    return result.get("gap") == 0 and abs(result["profit"] - EXPECTED[name]["profit"]) <= 0.01


def play(cluster, seed, jobs):
    chance = random.Random(seed)
    cases, faults = chance.choices(CASES, k=jobs), Faults(cluster, chance)
    deadline = time.monotonic() + SECONDS_OF_FAULTS
    with ThreadPoolExecutor(1) as erp:
        sending = erp.submit(send_all, faults.api, cases)
        while not sending.done() or (
            cluster.redis.exists("lotwise:pending") and time.monotonic() < deadline
        ):
            faults.strike()
    until(lambda: not cluster.redis.exists("lotwise:pending"))
    return sending.result(), faults.struck


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=200)
    arguments, started = parser.parse_args(), time.monotonic()
    with tempfile.TemporaryDirectory() as folder, Cluster(Path(folder), lease_seconds=2) as cluster:
        accepted, struck = play(cluster, arguments.seed, arguments.jobs)
        events, recovered = cluster.events(), cluster.leases_recovered()

    ended = Counter(event["id"] for event in events)
    wrong = [e for e in events if e["id"] in accepted and not is_right(e, accepted[e["id"]])]
    failures = {
        "jobs lost": arguments.jobs - len(accepted.keys() & ended.keys()),
        "events repeated": len(events) - len(accepted.keys() & ended.keys()),
        "wrong profits": len(wrong),
    }
    print(f"{arguments.jobs} jobs, seed {arguments.seed}, {time.monotonic() - started:.0f} s")
    for name, count in [
        *sorted(struck.items()),
        *failures.items(),
        ("leases recovered", recovered),
    ]:
        print(f"  {name:<20}{count:>5}")
    for event in wrong:
        print("Wrong:", event["data"]["job"])
    if not recovered:
        print("No fault hit a running task, so this run has shown nothing.")
    sys.exit(1 if any(failures.values()) or not recovered else 0)


if __name__ == "__main__":
    main()
