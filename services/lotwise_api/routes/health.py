"""Probes and metrics, which need no key."""

from flask import Response

from lotwise_api.blueprint import Blueprint
from lotwise_api.context import service
from lotwise_api.messages import HealthSchema
from lotwise_jobs import metrics
from lotwise_jobs.gauges import Gauges

routes = Blueprint("health", __name__, description="Probes and metrics, which need no key.")


@routes.route("/healthz")
@routes.response(200, HealthSchema)
@routes.refuses()
def is_alive() -> dict[str, str]:
    """Is this process alive?"""
    return {"status": "ok"}


@routes.route("/readyz")
@routes.response(200, HealthSchema)
@routes.refuses(503)
def is_ready() -> dict[str, str]:
    """Can it write to Redis?"""
    service().store.database.try_write()
    return {"status": "ok"}


@routes.route("/metrics")
@routes.response(200, {"type": "string"}, content_type="text/plain")
@routes.refuses()
def get_metrics() -> Response:
    """Get the metrics, for Prometheus

    While Redis is away, `lotwise_redis_up` is 0 and the other gauges are left out.
    """
    text = metrics.exposition(Gauges(service().store.database))
    return Response(text, content_type=metrics.CONTENT_TYPE)
