"""Each alert fires when it should and otherwise stays quiet, by `promtool test rules`."""

import pytest
import yaml

from tests.deploy.manifests import MONITORING, named, read_yaml
from tests.deploy.programs import run

ALERTS = MONITORING / "alerts.yaml"
RULES = {rule["alert"]: rule for group in read_yaml(ALERTS)["groups"] for rule in group["rules"]}

API = 'up{job="lotwise-api",instance="%s"}'
FAILED = 'lotwise_jobs_finished_total{state="failed"}'
REQUESTS = 'lotwise_http_requests_total{route="%s",status="%d"}'
USED, MOST = 'lotwise_redis_used_bytes{instance="%s"}', 'lotwise_redis_max_bytes{instance="%s"}'
QUEUED = 'lotwise_chunks{state="queued"}'

# Series with a sample each minute. They are judged at the 20th.
FIRING = {
    "LotwiseApiDown": [{API % "a": "0x20"}, {API % "a": "1x5 stale"}],
    "LotwiseRedisAway": [{"lotwise_redis_up": "1x15 0x5"}],
    "LotwiseRedisNearlyFull": [{USED % "a": "85x20", MOST % "a": "100x20"}],
    "LotwiseNoWorkers": [{"lotwise_workers": "2x10 0x10", QUEUED: "1x20"}],
    "LotwiseOldQueuedJob": [{"lotwise_oldest_queued_seconds": "0+60x20"}],
    "LotwiseJobsFailing": [
        {FAILED: "0x15 1x5"},
        {FAILED: "_x15 1 stale", 'lotwise_jobs{state="failed"}': "3x15 4x5"},  # A brief worker.
    ],
    "LotwiseTasksCrashing": [{"lotwise_chunk_retries_total": "0+1x20"}],
    "LotwiseHighErrorRate": [
        {
            REQUESTS % ("/v1/plans", 503): "0+1x20",
            REQUESTS % ("/v1/plans", 202): "0+9x20",
            REQUESTS % ("/healthz", 200): "0+900x20",  # Probes must not hide it.
        }
    ],
}
QUIET = {
    "LotwiseApiDown": [{API % "a": "0x20", API % "b": "1x20"}],
    "LotwiseRedisAway": [{"lotwise_redis_up": "1x19 0"}],
    "LotwiseRedisNearlyFull": [
        {USED % "a": "70x20", MOST % "a": "100x20", USED % "b": "70x20", MOST % "b": "100x20"},
        {USED % "a": "85x20", MOST % "a": "0x20"},  # It has no limit.
    ],
    "LotwiseNoWorkers": [
        {"lotwise_workers": "0x20", QUEUED: "0x20"},  # Scaled to none, and idle.
        {"lotwise_workers": "0x20", QUEUED: "0x18 1x2"},  # A worker is on its way.
        {"lotwise_workers": "2x20", QUEUED: "9x20"},
    ],
    "LotwiseOldQueuedJob": [
        {f'lotwise_oldest_queued_seconds{{instance="{each}"}}': "500x20" for each in "ab"}
    ],
    "LotwiseJobsFailing": [
        {
            FAILED: "0 1x20",
            'lotwise_jobs{state="failed"}': "0 1x20",
            'lotwise_jobs_finished_total{state="cancelled"}': "0+1x20",
        }
    ],
    "LotwiseTasksCrashing": [{"lotwise_chunk_retries_total": "0x15 2x5"}],
    "LotwiseHighErrorRate": [
        {
            REQUESTS % ("/v1/plans", 503): "0+1x20",
            REQUESTS % ("/v1/plans", 202): "0+50x20",
            REQUESTS % ("/v1/plans", 422): "0+50x20",
        }
    ],
}


def scenario(alert, series, *, fires):
    expected = {
        "exp_labels": RULES[alert]["labels"],
        "exp_annotations": RULES[alert]["annotations"],
    }
    return {
        "interval": "1m",
        "input_series": [{"series": name, "values": values} for name, values in series.items()],
        "alert_rule_test": [
            {"eval_time": "20m", "alertname": alert, "exp_alerts": [expected] if fires else []}
        ],
    }


@pytest.mark.parametrize("alert", RULES)
def test_an_alert_fires_and_stays_quiet_and_says_what_to_do(alert, tmp_path):
    tests = [scenario(alert, series, fires=True) for series in FIRING[alert]]
    tests += [scenario(alert, series, fires=False) for series in QUIET[alert]]
    path = tmp_path / "tests.yaml"
    path.write_text(yaml.safe_dump({"rule_files": [str(ALERTS)], "tests": tests}))

    assert "SUCCESS" in run("promtool", "test", "rules", path)
    assert RULES[alert]["annotations"].keys() == {"summary", "description"}


def test_the_operator_gets_the_same_alerts():
    assert named("overlays/production", "PrometheusRule", "lotwise")["spec"] == read_yaml(ALERTS)


def test_composes_prometheus_has_a_valid_configuration():
    printed = run("promtool", "check", "config", MONITORING / "prometheus.yaml")

    assert f"{len(RULES)} rules found" in printed
