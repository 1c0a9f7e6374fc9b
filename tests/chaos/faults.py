"""What `make chaos` does to a service of two workers, one API, and a primary and its replica."""

import time
from collections import Counter
from contextlib import suppress

import psutil

from tests.service.cluster import family, frozen, is_gone, kill, until

_LONGEST_PAUSE_SECONDS = 10


class Faults:
    def __init__(self, cluster, chance):
        self.cluster, self.chance, self.struck = cluster, chance, Counter()
        self.workers = [cluster.start_worker(), cluster.start_worker()]
        self.api = cluster.start_api()
        self.slowest_recovery = 0

    def strike(self):
        faults = {
            "solvers killed": self.kill_solver,
            "processes killed": self.kill_process,
            "workers killed": self.kill_worker,
            "workers stopped": self.stop_worker,
            "workers frozen": self.freeze_worker,
            "APIs killed": self.kill_api,
            "Valkeys killed": self.kill_valkey,
            "failovers, planned": self.fail_over,
            "failovers, by a kill": self.lose_primary,
        }
        self._let_jobs_end(self.chance.randint(1, 30))
        [name] = self.chance.choices(list(faults), weights=[2, 3, 3, 1, 1, 1, 1, 2, 1])
        self.chance.shuffle(self.workers)
        faults[name]()
        self.struck[name] += 1

    def ended(self):
        return self.cluster.redis.xlen("lotwise:results")

    def _let_jobs_end(self, count):
        """By the clock alone, a slow machine would do little but start processes again."""
        goal, deadline = self.ended() + count, time.monotonic() + _LONGEST_PAUSE_SECONDS
        time.sleep(self.chance.uniform(0.2, 1))
        while self.ended() < goal and time.monotonic() < deadline:
            time.sleep(0.1)

    def kill_solver(self):
        with suppress(psutil.NoSuchProcess):
            for solver in family(self.workers[0])[2:]:  # After the worker and its one process.
                solver.kill()

    def kill_process(self):
        with suppress(psutil.NoSuchProcess):
            until(psutil.Process(self.workers[0].pid).children)[0].kill()

    def kill_worker(self):
        kill(self.workers[0])
        self.workers[0] = self.cluster.start_worker()

    def stop_worker(self):
        self.workers[0].terminate()
        self.workers[0].wait()
        self.workers[0] = self.cluster.start_worker()

    def freeze_worker(self):
        with frozen(self.workers[0]):
            time.sleep(self.cluster.settings["lease_seconds"] + 1)

    def kill_api(self):
        processes = family(self.api.process)
        kill(self.api.process)
        until(lambda: all(map(is_gone, processes)))
        self.api = self.cluster.start_api(self.api.port)

    def kill_valkey(self):
        self.cluster.restart_primary(after=self.chance.uniform(0, 3))

    def fail_over(self):
        self.cluster.fail_over(address_follows_in=self.chance.uniform(0, 2))
        self._time_recovery()

    def lose_primary(self):
        self.cluster.lose_primary()
        self._time_recovery()

    def _time_recovery(self):
        started = time.monotonic()
        until(lambda: self.api.get("/readyz").ok)
        self.slowest_recovery = max(self.slowest_recovery, time.monotonic() - started)
