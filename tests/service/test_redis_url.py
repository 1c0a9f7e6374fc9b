"""One reading of LOTWISE_REDIS_URL, and the servers that are refused at the start."""

import re
from contextlib import suppress

import pytest
import redis

from lotwise_cli.errors import BadInput
from lotwise_cli.stack.options import load_settings
from lotwise_cli.stack.valkey import find_server
from lotwise_jobs.broker import Channel, create_celery
from lotwise_jobs.connections import Connection, TlsConnection
from lotwise_jobs.database import Database
from lotwise_jobs.fitness import risky_settings
from lotwise_jobs.processes import spawn
from lotwise_jobs.settings import SettingError, read_settings
from tests.service.cluster import free_port, kill, until
from tests.service.proxy import Proxy

LOGIN = {"username": "me", "password": "p@ss/w;rd%41"}
QUOTED = "p%40ss%2Fw%3Brd%2541"


@pytest.mark.parametrize(
    ("url", "kind", "expected"),
    [
        ("redis://host", Connection, {"host": "host", "port": 6379, "db": 0, "password": None}),
        ("redis://host:7/?db=3", Connection, {"port": 7, "db": 3, "username": None}),
        ("redis://host/1?db=3&protocol=2", Connection, {"db": 3}),
        (f"redis://me:{QUOTED}@[::1]/2", Connection, LOGIN | {"host": "::1", "db": 2}),
        (f"redis://host?username=me&password={QUOTED}", Connection, LOGIN),
        ("redis://host?socket_timeout=1.5", Connection, {"socket_timeout": 1.5}),
        ("REDISS://host", TlsConnection, {"ssl_cert_reqs": "required"}),
        (f"rediss://host?ssl_ca_certs={__file__}", TlsConnection, {"ssl_ca_certs": __file__}),
        ("rediss://host?ssl_check_hostname=no", TlsConnection, {"ssl_check_hostname": False}),
    ],
)
def test_the_store_and_the_broker_read_a_url_alike(monkeypatch, url, kind, expected):
    monkeypatch.setattr(redis.Redis, "ping", lambda _: True)  # So that nothing connects.
    database = Database(url)
    channel = Channel(create_celery(database.address).connection_for_write().transport)

    for pool in (database.redis.connection_pool, channel.pool):
        assert pool.connection_class is kind
        assert {name: pool.connection_kwargs[name] for name in expected} == expected


@pytest.mark.parametrize(
    ("ending", "complaint"),
    [
        ("/0?ssl=true", "begin it with rediss://"),
        ("/0?ssl_cert_reqs=none", "must begin rediss://"),
        ("?db=x", "db as a whole number"),
        ("?db=-1", "db as a whole number"),
        ("?db=1&db=2", "db twice"),
        ("/3/", "only the database's number"),
        ("/jobs", "only the database's number"),
        ("?socket_timeout=nan", "seconds above 0"),
        ("?socket_keepalive=maybe", "true or false"),
        ("?protocol=3", "protocol as 2"),
        ("?decode_responses=true", "'decode_responses', that Lotwise does not take"),
        ("?ssl_ca_certs=/no/such/file", "a file that exists"),
        (":12?hush=1@host", "number 1, that Lotwise does not take"),
        (":12/hush@host", "write / as %2F"),
        (":12#hush@host", "# as %23"),
    ],
)
def test_any_other_url_is_refused_without_its_password(ending, complaint):
    with pytest.raises(SettingError, match=f"LOTWISE_REDIS_URL .*{complaint}") as raised:
        read_settings({"LOTWISE_REDIS_URL": f"redis://:hush@host{ending}"})

    assert "hush" not in str(raised.value)


@pytest.fixture
def start_server(tmp_path):
    def answers(port):
        with suppress(redis.ConnectionError):
            return redis.Redis.from_url(f"redis://127.0.0.1:{port}", protocol=2).ping()

    def start(options=""):
        port = free_port()
        options = f"--bind 127.0.0.1 --port {port} {options}"
        started.append(spawn(["env", "LC_ALL=C", find_server(), *options.split()], cwd=tmp_path))
        until(lambda: answers(port))
        return port

    started = []
    yield start
    for server in started:
        kill(server)


def start_on(port, db=0):
    return load_settings({"LOTWISE_REDIS_URL": f"redis://127.0.0.1:{port}/{db}"}, needs_redis=True)


@pytest.mark.parametrize("db", [0, 3])
def test_a_server_in_cluster_mode_is_refused_by_name(start_server, db):
    port = start_server(f"--cluster-enabled yes --cluster-port {free_port()}")

    with pytest.raises(BadInput, match="cluster mode"):
        start_on(port, db)


def test_redis_6_is_refused_by_name(start_server):
    def as_redis_6(reply):
        return re.sub(rb"redis_version:\d\.\d", b"redis_version:6.2", reply)

    with (
        Proxy(start_server(), as_redis_6) as proxy,
        pytest.raises(BadInput, match=r"is Redis 6\.2.* Redis 7 or later"),
    ):
        start_on(proxy.port)


def test_a_database_that_the_server_lacks_is_refused(start_server):
    with pytest.raises(BadInput, match="no database 99"):
        start_on(start_server(), 99)


def test_a_server_that_is_away_or_does_not_tell_is_not_refused(start_server):
    for port in (free_port(), start_server("--user default on nopass ~* +@all -info")):
        assert start_on(port).redis_url


def test_risky_settings_are_found_without_config(start_server):
    port = start_server("--maxmemory-policy allkeys-lru --rename-command CONFIG hidden")

    assert risky_settings(Database(f"redis://127.0.0.1:{port}")) == [
        "appendonly is no, not yes",
        "maxmemory-policy is allkeys-lru, not noeviction",
    ]
