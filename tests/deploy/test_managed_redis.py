"""The overlay for a managed Redis as local processes, on Debian's redis-server with TLS."""

import shutil

import pytest

from lotwise_jobs.processes import spawn
from tests.deploy.node import Node
from tests.deploy.programs import find_program, run
from tests.paths import EXPECTED
from tests.service.caller import refusal
from tests.service.cluster import free_port, kill
from tests.service.problems import chunked

pytestmark = pytest.mark.skipif(not shutil.which("taskset"), reason="runs Linux's pods")

TARGET = "overlays/managed-redis"


@pytest.fixture(scope="module")
def secret(tmp_path_factory):
    """The Secret for a running Redis, whose URL does not yet name its authority."""
    folder, port = tmp_path_factory.mktemp("redis"), free_port()
    request = """req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem
        -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1"""
    run("openssl", *request.split(), cwd=folder)
    options = f"""--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no
        --tls-cert-file cert.pem --tls-key-file key.pem --requirepass p@ss/word"""
    server = spawn([find_program("redis-server"), *options.split()], cwd=folder)
    yield {
        "api-keys": "erp:key-of-erp",
        "redis-url": f"REDISS://:p%40ss%2Fword@127.0.0.1:{port}/3",
        "redis-ca.crt": (folder / "cert.pem").read_text(),
    }
    kill(server)


def test_the_service_plans_on_a_redis_with_tls_and_a_password(secret, tmp_path):
    url = secret["redis-url"] + "?ssl_ca_certs=/etc/lotwise/redis-ca.crt"
    with Node(tmp_path, TARGET, secret | {"redis-url": url}) as node:
        worker, api = node.start("lotwise-worker"), node.start("lotwise-api")
        erp = api.wait_until_ready().caller("http", "key-of-erp")

        result = erp.result(erp.submit(chunked()))

        assert result["profit"] == pytest.approx(EXPECTED["paper-2"]["profit"], abs=0.01)
        assert erp.metric("jobs", state="completed") == 1
        assert "appendonly is no, not yes" in worker.log()


def test_a_redis_whose_certificate_is_not_trusted_is_not_used(secret, tmp_path):
    with Node(tmp_path, TARGET, secret) as node:
        api = node.start("lotwise-api").wait_until_ready()

        assert refusal(api.caller("http").get("/readyz")) == (503, "store_unavailable")
        assert "certificate verify failed" in api.log()
