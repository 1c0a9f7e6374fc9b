"""The examples of docs/integration.md, run in order as a reader would."""

import re
import shutil
import subprocess
import sys

import pytest

from tests.paths import ROOT
from tests.service.cluster import environment, free_port
from tests.service.receiver import SECRET

GUIDE = (ROOT / "docs" / "integration.md").read_text(encoding="utf-8")


def examples(language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL))


@pytest.mark.skipif(not shutil.which("curl"), reason="the first example needs curl")
def test_the_guides_examples_run_and_hear_of_each_job_in_every_way(own_cluster, tmp_path):
    shutil.copytree(ROOT / "docs" / "walkthrough", tmp_path, dirs_exist_ok=True)
    port = free_port()
    own_cluster.start_worker()
    api = own_cluster.start_api(
        api_keys="erp:key-of-erp",
        webhook_hosts=f"127.0.0.1:{port}",
        webhook_secrets=f"erp:{SECRET}",
    )
    variables = environment(url=api.url, api_key="key-of-erp", redis_url=own_cluster.redis_url)
    variables |= {"WEBHOOK_SECRET": SECRET, "WEBHOOK_PORT": str(port), "no_proxy": "127.0.0.1"}

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert '"kind":"plan"' in run("sh", "-ec", examples("sh"))
    printed = run(sys.executable, "-c", examples("python"))

    assert "/pm_budget " in printed
    assert "optimal: profit 15,552.79" in printed
    assert "planned 15,553, simulated 9,4" in printed
    heard = re.findall(r"lotwise.job.completed \w+ \{'planning_run': '(.*)'\}", printed)
    assert "the required service was missed in W01" in printed
    assert "Press 400t: service moves from W02 to W03." in printed
    assert "Services: ['PM/Press 400t/W03/service/1']" in printed
    assert heard == ["week-07", "week-08", "week-07", "week-08"]  # Cursor, webhook, stream twice.
    assert own_cluster.redis.xpending("lotwise:results", "erp")["pending"] == 0
    assert re.fullmatch(r"\d+-\d+", (tmp_path / "lotwise.cursor").read_text())
