"""What a request can reach: the service that the app was made with, and who is asking."""

from dataclasses import dataclass
from typing import cast

from flask import current_app, g

from lotwise_api.aside.replies import Replies
from lotwise_api.capacity import Capacity
from lotwise_jobs.settings import Settings
from lotwise_jobs.store import Store


@dataclass(frozen=True)
class Service:
    settings: Settings
    store: Store
    capacity: Capacity
    replies: Replies


def service() -> Service:
    return cast(Service, current_app.extensions["lotwise"])


def caller() -> str:
    return cast(str, g.caller)
