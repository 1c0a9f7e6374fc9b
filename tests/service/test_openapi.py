"""The service against its own /openapi.json, by Schemathesis."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.runs import slow
from tests.service.cluster import PATIENCE
from tests.service.problems import case, small

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "ignored_auth",
    "unsupported_method",
]

# Most requests name a job that exists, as made-up ids only ever meet a 404. No request waits.
# A study's request holds a problem, which is slow to make up and is fuzzed as a plan's already.
CONFIGURATION = """
generation.max-examples = {examples}
phases.coverage.enabled = false
phases.stateful.enabled = false

# Making up bodies takes most of the time, so the quick run sends only their examples.
[[operations]]
include-method = "POST"
phases.fuzzing.enabled = {bodies}

[[operations]]
include-tag = "studies"
generation.max-examples = 6

# With jobs of its own, or the others would find none.
[[operations]]
include-method = "DELETE"
parameters = {{ "path.id" = {{ dictionary = "doomed", probability = 0.8 }} }}

[dictionaries.doomed]
values = {doomed}

[dictionaries.jobs]
values = {job_ids}

[parameters]
"path.id" = {{ dictionary = "jobs", probability = 0.8 }}
"query.wait" = 0
"""


@pytest.mark.parametrize(("examples", "bodies"), [(15, "false"), slow(25, "true")])
def test_no_reply_is_a_5xx_or_differs_from_the_specification(
    own_cluster, tmp_path, examples, bodies
):
    worker = own_cluster.start_worker()
    api = own_cluster.start_api(api_keys="erp:key-of-erp").with_key("key-of-erp")
    jobs, doomed = lists = [], []
    for job_ids in lists:
        job_ids += [api.wait(api.submit(each))["id"] for each in (small(), case("infeasible"))]
    own_cluster.sabotage("prepare", "raise")
    for job_ids in lists:
        job_ids.append(api.wait(api.submit(small()))["id"])
    worker.terminate()
    worker.wait()
    for job_ids in lists:
        job_ids += [api.cancel(api.submit(small()))["id"], api.submit(small())]
    (tmp_path / "schemathesis.toml").write_text(
        CONFIGURATION.format(job_ids=jobs, doomed=doomed, examples=examples, bodies=bodies)
    )
    command = [
        *(Path(sys.executable).with_name("schemathesis"), "run", f"{api.url}/openapi.json"),
        *("--header=Authorization: Bearer key-of-erp", f"--checks={','.join(CHECKS)}"),
        *("--seed=1", "--suppress-health-check=all", "--generation-database=none"),
        f"--request-timeout={PATIENCE}",
    ]

    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert done.returncode == 0, done.stdout + done.stderr
    for reached in ('/result", "status": 200', '/result", "status": 409', '"status": 204'):
        assert reached in own_cluster.log()
