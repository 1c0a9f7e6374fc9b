"""The planner's page: static files that use only the public HTTP API."""

from lotwise_api.page.routes import page

__all__ = ["page"]
