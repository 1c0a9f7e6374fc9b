"""Probes, which need no key."""

from lotwise_api.blueprint import Blueprint
from lotwise_api.context import service
from lotwise_api.messages import HealthSchema

routes = Blueprint("health", __name__, description="Probes, which need no key.")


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
    """Can it reach Redis?"""
    service().store.database.redis.ping()
    return {"status": "ok"}
