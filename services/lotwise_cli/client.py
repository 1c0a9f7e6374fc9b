"""Plans and studies through a Lotwise server."""

import json
import os
import time
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeVar
from urllib.parse import quote

import click

from lotwise import Problem, Progress, Result
from lotwise_cli.errors import BadInput, Failure
from lotwise_cli.terminal import tell
from lotwise_cli.transport import Refused, Transport, Unreachable
from lotwise_schemas import Fault, InvalidInput, dump_problem, load_result
from lotwise_schemas.result import ProgressSchema

_Answer = TypeVar("_Answer")

_ENDED = ("completed", "failed", "cancelled")
# A job outlives a restart of the API or of Redis, so its client should too.
_PATIENCE_SECONDS = 120.0
_RETRY_SECONDS = 1.0


class Client:
    """One caller of the server at `url`. Its errors are `Failure` and `BadInput`."""

    def __init__(self, url: str, key: str | None = None) -> None:
        self._transport = Transport(url, key)

    def solve(
        self, problem: Problem, on_progress: Callable[[Progress], None], stop: Callable[[], bool]
    ) -> Result:
        """Like `lotwise.solve`. Once `stop` is true the job is cancelled, and its plan returned."""
        job_id = self.submit(problem, stop)
        tell(f"Job {job_id} on {self._transport.url}")
        return self.result(self.follow(job_id, on_progress, stop))

    def submit(self, problem: Problem, stop: Callable[[], bool] = lambda: False) -> str:
        """Send the problem, and return the id of its job."""
        return str(self._as_job(self.post("/v1/plans", dump_problem(problem), stop))["id"])

    def study(
        self,
        path: str,
        request: object,
        on_progress: Callable[[Progress], None],
        stop: Callable[[], bool],
    ) -> dict[str, Any]:
        """Start a study at this route, and return its job once that has ended."""
        job_id = str(self._as_job(self.post(path, request, stop))["id"])
        tell(f"Job {job_id} on {self._transport.url}")
        return self.follow(job_id, on_progress, stop)

    def post(
        self, path: str, data: object, stop: Callable[[], bool] = lambda: False
    ) -> dict[str, Any]:
        """The reply to JSON data. The faults that the server finds in it are `BadInput`."""
        body = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
        # With the same key, a request that is sent again still makes one job.
        headers = {"Content-Type": "application/json", "Idempotency-Key": str(uuid.uuid4())}
        try:
            return self._ask("POST", path, body.encode(), headers, stop=stop)
        except Refused as refusal:
            if refusal.status not in (400, 413, 422):
                raise
            faults = [
                Fault(*(str(error.get(name, "")) for name in ("code", "pointer", "detail")))
                for error in refusal.body.get("errors", ())
            ]
            raise BadInput(refusal.message, faults) from None

    def follow(
        self,
        job_id: str,
        on_progress: Callable[[Progress], None],
        stop: Callable[[], bool] = lambda: False,
    ) -> dict[str, Any]:
        """Wait for the job to end, and return it."""
        path, cancelled = _job_path(job_id), False
        while True:
            if stop() and not cancelled:
                self._cancel(path)
                cancelled = True
            job = self._as_job(self._ask("GET", f"{path}?wait=1", stop=stop))
            with suppress(InvalidInput):  # A queued job may have no progress yet.
                on_progress(ProgressSchema().load(job.get("progress")))
            if job["state"] in _ENDED:
                return job

    def result(self, job: Mapping[str, Any]) -> Result:
        """The result of a plan's job that has ended."""
        nothing = Result(status="no_solution", stopped_by="cancel", name=job.get("name"))
        return self.read(job, "result", load_result) or nothing

    def read(
        self, job: Mapping[str, Any], part: str, load: Callable[[Any], _Answer]
    ) -> _Answer | None:
        """A part of a job that has ended. `None` if it was cancelled before it had one."""
        if job["state"] == "failed":
            error = job.get("error")
            cause = error.get("detail", error) if isinstance(error, dict) else error
            raise Failure(f"Job {job['id']} failed: {cause}")
        try:
            return loaded(load, self._ask("GET", f"{_job_path(job['id'])}/{part}"))
        except Refused as refusal:
            if refusal.status == 409 and job["state"] == "cancelled":
                return None
            raise

    def _cancel(self, path: str) -> None:
        try:
            self._ask("POST", f"{path}/cancel", b"")
        except Refused as refusal:
            if refusal.status != 409:  # It ended by itself meanwhile.
                raise

    def _as_job(self, reply: dict[str, Any]) -> dict[str, Any]:
        if not {"id", "state"} <= reply.keys():
            raise self._transport.stranger()
        return reply

    def _ask(
        self,
        method: str,
        path: str,
        body: bytes | None = None,
        headers: Mapping[str, str] | None = None,
        *,
        stop: Callable[[], bool] = lambda: False,
    ) -> dict[str, Any]:
        """One request, sent again while a server that has answered before is away or busy."""
        give_up_at, told = time.monotonic() + _PATIENCE_SECONDS, False
        while True:
            try:
                return self._transport.send(method, path, body, headers or {})
            except (Refused, Unreachable) as error:
                again_at = time.monotonic() + max(error.retry_after, _RETRY_SECONDS)
                if not error.may_pass or again_at > give_up_at:
                    raise
                if not told:
                    tell(f"{error.message} Trying again.")
                    told = True
                while time.monotonic() < again_at and not stop():
                    time.sleep(0.1)
                if stop():
                    raise


def loaded(load: Callable[[Any], _Answer], reply: object) -> _Answer:
    try:
        return load(reply)
    except InvalidInput as error:
        raise Failure(f"The server's result cannot be read: {error.messages[0]}") from None


def _client(ctx: click.Context, param: click.Parameter, url: str | None) -> Client | None:
    return None if url is None else Client(url, os.environ.get("LOTWISE_API_KEY"))


server_option = click.option(
    "--server",
    "client",
    metavar="URL",
    callback=_client,
    help="Have this server do it, with the key in LOTWISE_API_KEY.",
)


def _job_path(job_id: object) -> str:
    return f"/v1/jobs/{quote(str(job_id), safe='')}"
