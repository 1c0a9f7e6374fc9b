"""Redis as a cloud runs it: a primary and a replica behind one address, and a limited login."""

import time
from contextlib import contextmanager, suppress

import redis

from lotwise_cli.stack.valkey import find_server
from lotwise_jobs.processes import spawn
from tests.service.cluster import Cluster, free_port, kill, until
from tests.service.proxy import Proxy

DATABASE = 3
_ADMIN = "password-of-admin"
# With SIGXFSZ ignored, a limit on the size of files makes writes fail as a full disk does.
_SHELL = ["sh", "-c", 'trap "" XFSZ; exec "$@"', "sh"]
_OPTIONS = f"""--bind 127.0.0.1 --requirepass {_ADMIN} --masterauth {_ADMIN} --appendonly yes
    --repl-diskless-sync-delay 0 --user lotwise on >p@ss/word ~lotwise:* +@all -config"""


class Server:
    def __init__(self, folder, *options):
        self.folder, self.port, self._options = folder, free_port(), options
        self.redis = redis.Redis.from_url(
            f"redis://:{_ADMIN}@127.0.0.1:{self.port}/{DATABASE}", decode_responses=True, protocol=2
        )
        folder.mkdir()
        self.start()

    def start(self, *options):
        options = [f"--port {self.port}", _OPTIONS, *self._options, *options]
        command = [*_SHELL, find_server(), *" ".join(options).split()]
        self.process = spawn(["env", "LC_ALL=C", *command], cwd=self.folder)
        until(self.replication)

    def replication(self):
        with suppress(redis.ConnectionError):
            return self.redis.ping() and self.redis.info("replication")
        return {}


class ManagedCluster(Cluster):
    """`redis` is a client of the primary. The service has its login and database in the query."""

    def __init__(self, folder, *options, **settings):
        self._options = options
        super().__init__(folder, **settings)

    def start_store(self):
        servers = [Server(self.folder / name, *self._options) for name in "ab"]
        self.primary, self.replica = servers
        self.proxy = Proxy(self.primary.port)
        login = f"db={DATABASE}&username=lotwise&password=p%40ss%2Fword&client_name=lotwise"
        self.redis_url = f"REDIS://127.0.0.1:{self.proxy.port}?{login}"
        self.replicate()

    def __exit__(self, *_):
        super().__exit__()
        for server in (self.primary, self.replica):
            kill(server.process)
        self.proxy.__exit__()

    @property
    def redis(self):
        return self.primary.redis

    def replicate(self):
        self.replica.redis.replicaof("127.0.0.1", self.primary.port)
        until(self._is_in_step)

    def fail_over(self, address_follows_in=0):
        """As for maintenance: the two change roles, and no client is cut off."""
        until(self._is_in_step)
        self.redis.execute_command("FAILOVER")
        until(lambda: self.primary.replication().get("master_link_status") == "up")
        time.sleep(address_follows_in)
        self._swap()

    def restart_primary(self, after):
        kill(self.primary.process)
        time.sleep(after)
        self.primary.start()

    def lose_primary(self):
        """It is killed when the replica has all its writes, and returns as a replica."""
        until(self._is_in_step)
        self.redis.client_pause(60_000, all=False)
        until(lambda: self._offset(self.replica) == self._offset(self.primary))
        kill(self.primary.process)
        self.replica.redis.replicaof("NO", "ONE")
        self._swap()
        self.replica.start(f"--replicaof 127.0.0.1 {self.primary.port}")

    @contextmanager
    def writes_lost(self):
        """What is written meanwhile never reaches the replica, which then takes over."""
        until(self._is_in_step)
        offset = self._offset(self.primary)
        until(lambda: self._offset(self.replica) >= offset)
        self.replica.redis.replicaof("NO", "ONE")
        yield
        self._swap()
        self.replicate()

    def _swap(self):
        self.primary, self.replica = self.replica, self.primary
        self.proxy.target = self.primary.port

    def _is_in_step(self):
        is_online = self.primary.replication().get("slave0", {}).get("state") == "online"
        return is_online and self.replica.replication().get("master_link_status") == "up"

    @staticmethod
    def _offset(server):
        return server.replication()["master_repl_offset"]
