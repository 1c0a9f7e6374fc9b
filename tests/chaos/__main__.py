"""`make chaos`: many jobs under seeded kills and failovers. Each must end once, and rightly."""

import argparse
import random
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import requests

from tests.chaos.faults import Faults
from tests.chaos.jobs import plans, studies
from tests.service.cluster import until
from tests.service.managed import ManagedCluster

SHARE_OF_STUDIES = 0.25
BACKLOG = 20  # Jobs are sent as others end, so that faults meet both.
SECONDS_OF_FAULTS = 3600  # At most. They stop sooner once every job has ended.


def send(api, number, request):
    """Sends a job as a careful ERP does: again, with the same key, until it is accepted."""
    while True:
        with suppress(requests.RequestException):
            reply = api.post(request.route, request.body, {"Idempotency-Key": f"{number}"})
            if reply.status_code not in (429, 503):
                assert reply.status_code == 202, reply.text
                return reply.json()["id"]
        time.sleep(0.2)


def send_all(api, chosen, accepted):
    for number, request in enumerate(chosen):
        accepted[send(api, number, request)] = request


def is_right(event, request):
    return "result" in event["data"] and request.is_right(event["data"]["result"])


def play(cluster, seed, jobs):
    chance, kinds = random.Random(seed), [plans(), studies()]
    chosen = [chance.choice(kinds[chance.random() < SHARE_OF_STUDIES]) for _ in range(jobs)]
    faults, deadline = Faults(cluster, chance), time.monotonic() + SECONDS_OF_FAULTS
    accepted = {}
    erp = threading.Thread(target=send_all, args=[faults.api, chosen, accepted], daemon=True)
    erp.start()
    while time.monotonic() < deadline and (
        erp.is_alive() or cluster.redis.exists("lotwise:pending")
    ):
        faults.strike()
        if faults.struck.total() % 10 == 0:
            print(f"{faults.ended()} ended, after {faults.struck.total()} faults", flush=True)
    until(lambda: not cluster.redis.exists("lotwise:pending"))
    return accepted, faults


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=500)
    arguments, started = parser.parse_args(), time.monotonic()
    settings = {"lease_seconds": 2, "max_queued": BACKLOG}
    with (
        tempfile.TemporaryDirectory() as folder,
        ManagedCluster(Path(folder), "--appendfsync always", **settings) as cluster,
    ):
        accepted, faults = play(cluster, arguments.seed, arguments.jobs)
        events, recovered = cluster.events(), cluster.leases_recovered()

    ended = Counter(event["id"] for event in events)
    wrong = [e for e in events if e["id"] in accepted and not is_right(e, accepted[e["id"]])]
    failures = {
        "jobs lost": arguments.jobs - len(accepted.keys() & ended.keys()),
        "events repeated": len(events) - len(accepted.keys() & ended.keys()),
        "wrong results": len(wrong),
    }
    print(f"{arguments.jobs} jobs, seed {arguments.seed}, {time.monotonic() - started:.0f} s")
    for name, count in [
        ("studies", sum(event["data"]["job"]["kind"] != "plan" for event in events)),
        *sorted(faults.struck.items()),
        *failures.items(),
        ("leases recovered", recovered),
    ]:
        print(f"  {name:<22}{count:>5}")
    print(f"After a failover, the API could write again within {faults.slowest_recovery:.2f} s.")
    for event in wrong:
        print("Wrong:", event["data"]["job"])
    has_shown = recovered and any(name.startswith("failovers") for name in faults.struck)
    if not has_shown:
        print("No fault hit a running task, or none was a failover. Send more jobs.")
    sys.exit(1 if any(failures.values()) or not has_shown else 0)


if __name__ == "__main__":
    main()
