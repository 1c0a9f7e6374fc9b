"""Webhooks, sent to receivers that the tests start on loopback."""

import json
import time
from email.utils import formatdate

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from tests.service.caller import refusal
from tests.service.cluster import kill, until
from tests.service.problems import small
from tests.service.receiver import SECRET, Receiver

NEXT_SECRET = "whsec_" + "bmV4dCBzZWNyZXQh" * 2
SETTINGS = {
    "api_keys": "erp:key-of-erp,mes:key-of-mes",
    "webhook_secrets": f"erp:{SECRET},erp:{NEXT_SECRET},old:password",
}


@pytest.fixture(scope="module")
def allowed():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture
def stranger():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture(scope="module")
def erp(shared_cluster, allowed):
    return shared_cluster.start_api(webhook_hosts=allowed.address).with_key("key-of-erp")


def test_a_webhook_gets_the_event_once_signed_with_each_secret(cluster, erp, allowed):
    job_id = erp.submit(small() | {"name": "Süd"}, webhook=f"{allowed.url}/hook?token=hush")
    erp.request("DELETE", f"/v1/jobs/{job_id}")

    until(lambda: allowed.calls_for(job_id) and not cluster.redis.keys("*webhook*"))

    [call] = allowed.calls_for(job_id)
    assert (call.path, call.headers["Content-Type"]) == ("/hook?token=hush", "application/json")
    for secret in (SECRET, NEXT_SECRET):
        assert [Webhook(secret).verify(call.body, call.headers)] == cluster.events(job_id)
    with pytest.raises(WebhookVerificationError):
        Webhook(SECRET).verify(call.body.replace(b"cancelled", b"completed"), call.headers)
    assert "hush" not in cluster.log()


def test_a_redirect_is_a_failure_and_is_not_followed(cluster, erp, allowed, stranger):
    allowed.replies = [(307, {"Location": stranger.url})]
    job_id = erp.cancel(erp.submit(small(), webhook=allowed.url))["id"]

    until(lambda: len(allowed.calls_for(job_id)) == 2)

    assert stranger.calls == []
    assert erp.metric("webhooks_total", outcome="retried") == 1
    until(lambda: erp.metric("webhooks_total", outcome="delivered") == len(allowed.calls) - 1)


def test_a_receiver_that_is_gone_is_not_called_again(cluster, erp, allowed):
    allowed.replies = [(410, {})]
    job_id = erp.cancel(erp.submit(small(), webhook=allowed.url))["id"]

    until(lambda: erp.metric("webhooks_total", outcome="given_up"))

    assert len(allowed.calls_for(job_id)) == 1
    assert cluster.redis.keys("*webhook*") == []


@pytest.mark.parametrize(
    ("retry_after", "seconds"),
    [
        (lambda: "900", 900),
        (lambda: formatdate(time.time() + 900, usegmt=True), 900),
        (lambda: "9" * 400, 86_400),
        (lambda: "soon", 1),
    ],
    ids=["seconds", "a date", "too long", "neither"],
)
def test_the_next_call_waits_as_the_receiver_asks(cluster, erp, allowed, retry_after, seconds):
    allowed.replies = [(503, {"Retry-After": retry_after()})]
    retried = erp.metric("webhooks_total", outcome="retried")
    job_id = erp.cancel(erp.submit(small(), webhook=allowed.url))["id"]
    until(lambda: erp.metric("webhooks_total", outcome="retried") > retried)

    due = cluster.redis.zscore("lotwise:webhooks", job_id) or time.time() * 1000

    assert due / 1000 - time.time() == pytest.approx(seconds, abs=60)
    cluster.redis.delete("lotwise:webhooks", f"lotwise:job:{job_id}:webhook")


def test_a_cloudevents_receiver_can_ask_for_its_media_type(cluster, erp, allowed):
    key, query = {"Idempotency-Key": "typed"}, {"webhook": allowed.url}
    job_id = erp.cancel(erp.submit(small(), key, webhook_format="cloudevents", **query))["id"]

    [call] = until(lambda: allowed.calls_for(job_id))

    assert call.headers["Content-Type"] == "application/cloudevents+json"
    assert [Webhook(SECRET).verify(call.body, call.headers)] == cluster.events(job_id)
    assert refusal(erp.post("/v1/plans", small(), key, **query)) == (422, "idempotency_key_reused")
    for wrong in ({"webhook_format": "cloudevents"}, query | {"webhook_format": "xml"}):
        assert refusal(erp.post("/v1/plans", small(), **wrong)) == (422, "invalid_parameter")


@pytest.mark.usefixtures("erp")
def test_a_short_secret_is_warned_of_by_its_name(cluster):
    lines = map(json.loads, cluster.log().splitlines())

    assert [line["caller"] for line in lines if "too short" in line["message"]] == ["old"]
    assert "password" not in cluster.log()


def test_retries_back_off_and_outlast_a_restart_of_everything(own_cluster, stranger):
    settings = {"webhook_hosts": stranger.address, "webhook_secrets": f"local:{SECRET}"}
    api = own_cluster.start_api(**settings)
    stranger.replies = [(500, {}), (404, {})]
    job_id = api.cancel(api.submit(small(), webhook=stranger.url))["id"]
    until(lambda: own_cluster.log().count('"outcome": "retried"') == 2)

    kill(api.process)
    kill(own_cluster.valkey)
    own_cluster.start_valkey()
    own_cluster.start_api(**settings)

    until(lambda: '"outcome": "delivered"' in own_cluster.log())
    first, second, third = stranger.calls
    assert second.at - first.at >= 1
    assert third.at - second.at >= 2
    assert json.loads(third.body)["id"] == job_id
    assert first.body == second.body == third.body


@pytest.mark.parametrize(
    "url",
    [
        "http://{stranger}/",
        "http://localhost:{allowed_port}/",
        "http://{allowed}@{stranger}/",
        "http://user:password@{allowed}/",
        "http://{stranger}\\@{allowed}/",
        "http://{stranger}#@{allowed}/",
        "http://{allowed}/a\r\nHost: x",
        "http://{allowed}9999/",
        "ftp://{allowed}/",
        "{allowed}",
        "",
    ],
)
def test_a_url_outside_the_allowed_list_is_refused_and_stores_nothing(erp, allowed, stranger, url):
    jobs = erp.get("/v1/jobs").json()
    url = url.format(allowed=allowed.address, allowed_port=allowed.port, stranger=stranger.address)

    assert refusal(erp.post("/v1/plans", small(), webhook=url)) == (422, "webhook_not_allowed")
    assert erp.get("/v1/jobs").json() == jobs


def test_a_caller_with_no_secret_gets_no_webhook(erp, allowed):
    reply = erp.with_key("key-of-mes").post("/v1/plans", small(), webhook=allowed.url)

    assert refusal(reply) == (422, "webhook_not_allowed")
    assert "LOTWISE_WEBHOOK_SECRETS" in reply.json()["detail"]


def test_a_host_that_has_left_the_list_is_not_called(own_cluster, stranger):
    api = own_cluster.start_api(webhook_hosts=stranger.address, webhook_secrets=f"local:{SECRET}")
    job_id = api.submit(small(), webhook=stranger.url)
    kill(api.process)
    api = own_cluster.start_api()

    api.cancel(job_id)

    until(lambda: '"outcome": "retried"' in own_cluster.log())
    assert stranger.calls == []
    reply = api.post("/v1/plans", small(), webhook=stranger.url)
    assert "LOTWISE_WEBHOOK_HOSTS is not set" in reply.json()["detail"]
