"""`--server` against scripted replies, for the mishaps that a real service will not stage."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from lotwise_schemas import dump_result, load_result
from tests.cli.running import PAPER, invoke
from tests.schemas.results import PLAN

HANG_UP = (None, None, {})


def job(state, **more):
    progress = {"chunks_done": 1, "chunks_total": 2, "profit": 5.0, "bound": 6.0, "gap": 0.2}
    return 200, {"id": "j1", "state": state, "progress": progress, **more}, {}


class Scripted(BaseHTTPRequestHandler):
    def answer(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append((f"{self.command} {self.path}", self.headers, body))
        status, data, headers = self.server.replies.pop(0)
        if status:
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(data if isinstance(data, bytes) else json.dumps(data).encode())

    do_GET = do_POST = answer  # noqa: N815

    def log_message(self, *args):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr("lotwise_cli.client._RETRY_SECONDS", 0.01)
    with HTTPServer(("127.0.0.1", 0), Scripted) as server:
        server.requests = []
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def solve_on(server, *replies, key=None):
    server.replies = list(replies)
    url = f"http://127.0.0.1:{server.server_port}/"
    env = {"LOTWISE_API_KEY": key}
    return invoke("solve", PAPER, "--server", url, "--seed", "7", "--json", env=env)


def test_a_solve_rides_out_a_busy_server_and_a_dropped_connection(server):
    busy = 503, {"detail": "Redis is away."}, {"Retry-After": "0"}
    result = 200, dump_result(PLAN), {}
    done = solve_on(server, busy, job("queued"), HANG_UP, job("completed"), result, key="k3y\n")
    assert load_result(json.loads(done.stdout)) == PLAN
    assert "profit 5.0000  bound 6.0000  gap 20%" in done.stderr
    (_, first, body), (_, second, _), *_ = server.requests
    assert first["Idempotency-Key"] == second["Idempotency-Key"] is not None
    assert json.loads(body)["options"]["seed"] == 7
    assert {headers["Authorization"] for _, headers, _ in server.requests} == {"Bearer k3y"}


@pytest.mark.parametrize(
    ("replies", "status", "words"),
    [
        ([(401, {"detail": "No valid key."}, {})], 1, "LOTWISE_API_KEY"),
        ([(422, {"errors": [{"code": "c", "pointer": "/a", "detail": "No."}]}, {})], 2, "/a: No."),
        ([(429, {"detail": "Too many jobs."}, {"Retry-After": "3600"})], 1, "Too many jobs."),
        ([(500, b"<html>", {})], 1, "500"),
        ([(200, b"<html>", {})], 1, "does not answer like a Lotwise server"),
        ([(200, {}, {})], 1, "does not answer like a Lotwise server"),
        ([(302, {}, {"Location": "/elsewhere"})], 1, "moved to /elsewhere"),
        ([job("queued"), job("failed", error={"detail": "Out\x1b[0m"})], 1, "failed: Out\\x1b[0m"),
        ([job("queued"), job("completed"), (200, {}, {})], 1, "cannot be read"),
    ],
)
def test_a_mishap_is_explained(server, replies, status, words):
    done = solve_on(server, *replies)
    assert (done.exit_code, done.stdout) == (status, "")
    assert words in done.stderr
    assert len(server.requests) == len(replies)


def test_a_job_cancelled_before_it_had_a_plan_has_no_solution(server):
    done = solve_on(server, job("queued", progress=None), job("cancelled"), (409, {}, {}))
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (3, "no_solution")


def test_a_key_that_cannot_be_sent_is_not_shown(server):
    done = solve_on(server, key="sec\nret")
    assert (done.exit_code, server.requests) == (2, [])
    assert "sec" not in done.stderr


def test_a_wrong_address_fails_without_waiting():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        done = invoke("solve", PAPER, "--server", f"http://127.0.0.1:{reserved.getsockname()[1]}")
    assert done.exit_code == 1
    assert done.stderr.endswith("Connection refused.\n")
    assert "Trying again" not in done.stderr
