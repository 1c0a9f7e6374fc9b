"""The results topic over HTTP."""

from contextlib import nullcontext
from itertools import accumulate

from flask import Response

from lotwise_api.blueprint import Blueprint
from lotwise_api.bodies import json_reply
from lotwise_api.context import caller, service
from lotwise_api.messages import EventPageSchema, EventsQuery
from lotwise_api.waiting import wait_for_events
from lotwise_jobs.job import encode

routes = Blueprint("events", __name__, url_prefix="/v1", description="Hear of every job's end.")

_PAGE_BYTES = 8 * 2**20  # Far more than one event, so a page always gets on.


@routes.route("/events")
@routes.query(EventsQuery)
@routes.response(200, EventPageSchema)
@routes.refuses(410, 422, 429, 503)
def list_events(limit: int, wait: float, after: str | None = None) -> Response:
    """List the events of your jobs, oldest first

    A page of large events may be shorter than `limit`. An empty page repeats the cursor.
    """
    events = service().store.events
    cursor = after or events.oldest_cursor(caller())
    if after:
        events.check_none_missed(caller(), after)
    with service().capacity.waiting() if wait else nullcontext():
        entries = wait_for_events(caller(), cursor, wait, limit)
    sizes = accumulate(entry.size for entry in entries)
    entries = entries[: sum(size <= _PAGE_BYTES for size in sizes)]
    bodies = events.bodies([entry.cursor for entry in entries])
    if after:
        events.check_none_missed(caller(), after)  # Some may have expired while they were read.
    following = encode(entries[-1].cursor if entries else cursor)
    return json_reply(b'{"events":[%b],"next":%b}' % (b",".join(bodies), following))
