"""`demo`, `serve`, `api` and `worker`, as a user runs them."""

import json
import os
import re
import shutil
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest
import redis

import lotwise
from lotwise_jobs.processes import spawn
from lotwise_schemas import load_problem
from lotwise_schemas.examples import example
from tests.paths import EXPECTED
from tests.service.caller import Caller, refusal
from tests.service.cluster import LOTWISE, environment, family, is_gone, kill, until
from tests.service.problems import endless, small

PROFIT = pytest.approx(EXPECTED["paper-2"]["profit"], abs=0.01)


def run(*arguments, **settings):
    command = [LOTWISE, *map(str, arguments)]
    return subprocess.run(command, env=environment(**settings), capture_output=True, text=True)


@contextmanager
def serving(data, prefix=(), **settings):
    command = [LOTWISE, "serve", "--port=0", "--workers=1", *([f"--data={data}"] if data else [])]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "start_new_session": True}
    with (
        TemporaryDirectory(ignore_cleanup_errors=True) as temporary,
        spawn(
            [*prefix, *command], env=environment(**settings) | {"TMPDIR": temporary}, **options
        ) as process,
    ):
        try:
            api = Caller(re.search(r"http://\S+", process.stdout.readline().decode())[0])
            api.process = process
            yield api
        finally:
            kill(process)


def started_under(temporary):
    """The live processes that inherited this TMPDIR, and Valkeys whose folder is in it."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            inside = process.cwd().startswith(str(temporary))
            if inside or process.environ().get("TMPDIR") == str(temporary):
                found.append(process)
    return found


def start_demo(temporary, *arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    env = environment() | {"TMPDIR": str(temporary)}
    return spawn([LOTWISE, "demo", *arguments], env=env, start_new_session=True, **pipes)


def test_demo_prints_its_examples_plan_from_the_topic_and_leaves_nothing(tmp_path):
    demo = start_demo(tmp_path, "--json")
    printed, said = demo.communicate()

    assert demo.returncode == 0, said
    plan, alone = json.loads(printed), lotwise.solve(load_problem(example("presses")), workers=1)
    assert (plan["name"], plan["status"], alone.status) == (alone.name, "optimal", "optimal")
    assert max(plan["profit"], alone.profit) <= min(plan["bound"], alone.bound) + 0.01
    assert b"lotwise.job.completed from lotwise:results" in said
    assert b'"level"' not in said
    assert started_under(tmp_path) == list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_demo_that_is_stopped_while_it_starts_leaves_no_process(tmp_path, stop):
    demo = start_demo(tmp_path)
    until(lambda: len(started_under(tmp_path)) >= 5)

    os.killpg(demo.pid, stop)

    assert b"Traceback" not in demo.communicate()[1]
    until(lambda: not started_under(tmp_path))


def stop_with_jobs(api, stop):
    """Stop `serve` with an ended, a running and a queued job. Returns a check for the next one."""
    cursor = api.get("/v1/events").json()["next"]
    ended, running = api.wait(api.submit(small())), api.submit(endless())
    profit = until(lambda: api.job(running)["progress"]["profit"])
    queued = api.submit(small())
    processes = family(api.process)

    os.killpg(api.process.pid, stop)

    assert api.process.wait(timeout=60) == (-stop if stop == signal.SIGKILL else 0)
    until(lambda: all(map(is_gone, processes)))

    def assert_taken_up(api):
        assert api.job(ended["id"]) == ended
        assert api.result(queued)["profit"] == PROFIT
        chunks_done = api.job(running)["progress"]["chunks_done"]
        until(lambda: api.job(running)["progress"]["chunks_done"] > chunks_done)
        assert api.cancel(running)["progress"]["profit"] >= profit - 0.01
        events = api.get("/v1/events", after=cursor).json()["events"]
        assert [event["id"] for event in events] == [ended["id"], queued, running]

    return assert_taken_up


def test_serve_leaves_no_process_and_takes_up_its_jobs_again(tmp_path):
    data = tmp_path / ("a long name with spaces " * 8) / 'and "quotes"'
    with serving(data, lease_seconds=2) as api:
        assert_taken_up = stop_with_jobs(api, signal.SIGINT)
    with serving(data, lease_seconds=2) as api:
        assert_taken_up(api)
        assert_taken_up = stop_with_jobs(api, signal.SIGKILL)
    with serving(data, lease_seconds=2) as api:
        assert_taken_up(api)


@pytest.mark.slow
def test_serve_guards_its_valkey_and_starts_again_what_dies(tmp_path):
    with serving(tmp_path) as api, ThreadPoolExecutor() as pool:
        store = redis.Redis.from_url((tmp_path / "redis-url").read_text().strip())
        address = store.connection_pool.connection_kwargs
        assert store.config_get("bind", "appendfsync") == {
            "bind": "127.0.0.1",
            "appendfsync": "always",
        }
        with pytest.raises(redis.AuthenticationError):
            redis.Redis(address["host"], address["port"], protocol=2, retry=None).ping()
        assert [path for path in tmp_path.iterdir() if path.stat().st_mode & 0o077] == []
        assert address["password"] not in str([each.cmdline() for each in family(api.process)])
        rival = pool.submit(run, "serve", "--port=0", "--data", tmp_path)  # It waits for the lock.

        job_id, members = api.submit(small()), psutil.Process(api.process.pid).children()
        for member in members:
            member.kill()
        until(lambda: all(map(is_gone, members)))

        until(lambda: api.is_answered() and api.get("/readyz").ok)
        assert api.job(job_id)["id"] == job_id
        assert api.result(api.submit(small()))["profit"] == PROFIT
        until(lambda: api.metric("jobs_finished_total"))  # The worker's count, on the API's port.
        assert "Another Lotwise is using" in rival.result().stderr


@pytest.mark.slow
def test_serve_names_a_full_disk_loses_no_job_and_recovers(tmp_path):
    mount = 'mount -t tmpfs -o size=8m tmpfs "$0" && exec "$@"'
    own_disk = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, tmp_path]
    if not shutil.which("unshare") or subprocess.run([*own_disk, "true"]).returncode:
        pytest.skip("needs a small disk, which it makes in a mount namespace of its own")
    with serving(tmp_path, own_disk, lease_seconds=2) as api:
        filler, accepted = Path(f"/proc/{api.process.pid}/root{tmp_path}/filler"), []
        accepted.append(api.submit(small()))
        with pytest.raises(OSError, match="No space left"):
            filler.write_bytes(bytes(8 * 2**20))

        while (reply := api.post("/v1/plans", small())).ok:  # The last block has some room.
            accepted.append(reply.json()["id"])

        assert refusal(reply) == (503, "store_unavailable")
        assert "disk is full" in reply.json()["detail"]
        filler.unlink()
        until(lambda: api.get("/readyz").ok)
        for job_id in [*accepted, api.submit(small())]:
            assert api.result(job_id)["profit"] == PROFIT


def test_serve_uses_the_redis_that_it_is_given(own_cluster):
    with serving(None, redis_url=own_cluster.redis_url) as api:
        job_id = api.cancel(api.submit(small()))["id"]

    assert len(own_cluster.events(job_id)) == 1


@pytest.mark.parametrize(
    ("arguments", "settings", "complaint"),
    [
        (["api"], {}, "Set LOTWISE_REDIS_URL"),
        (["worker"], {}, "Set LOTWISE_REDIS_URL"),
        (["serve", "--port=0", "--host=0.0.0.0"], {}, "only on loopback"),
        (["serve", "--port=0"], {"max_queued": "lots"}, "LOTWISE_MAX_QUEUED"),
    ],
)
def test_a_command_that_cannot_start_says_what_to_set(arguments, settings, complaint):
    done = run(*arguments, **settings)

    assert done.returncode == 2
    assert complaint in done.stderr


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = run("serve", "--port", port, "--data", tmp_path)

    assert done.returncode == 1
    assert done.stderr == f"Error: Cannot listen on 127.0.0.1:{port}: Address already in use.\n"
