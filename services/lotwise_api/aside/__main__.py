"""The child's side: `python -m lotwise_api.aside REPLY`, with the request's body as its input."""

import gc
import json
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

signal.signal(signal.SIGINT, signal.SIG_DFL)
os.nice(5)  # Small requests come first.
with suppress(OSError):  # If memory runs out, Linux is to end this process and not the API.
    Path("/proc/self/oom_score_adj").write_text("1000")
gc.set_threshold(1_000_000)  # Or a plan's millions of rows would be searched over and over.

from flask import g  # noqa: E402

from lotwise_api.app import create_app  # noqa: E402
from lotwise_api.aside.replies import REQUEST_VARIABLE, Replies  # noqa: E402
from lotwise_jobs.logs import log_as_json  # noqa: E402
from lotwise_jobs.settings import read_settings  # noqa: E402
from lotwise_jobs.store import Store  # noqa: E402


def answer(path: Path) -> None:
    log_as_json()
    settings, (asked, known) = read_settings(os.environ), json.loads(os.environ[REQUEST_VARIABLE])
    store = Store(settings, counted_as=path.parent.name.replace("_", "-"))
    app = create_app(settings, store, Replies(path.parent), is_draining=lambda: False)
    with app.test_request_context(data=sys.stdin.buffer.read(), **asked), path.open("wb") as file:
        vars(g).update(known, is_aside=True)
        try:
            reply = app.make_response(app.dispatch_request())
        except Exception as error:
            reply = app.make_response(app.handle_user_exception(error))
        for_the_log = {name: g.get(name) for name in ("job_id", "error_code")}
        file.write(json.dumps([reply.status_code, list(reply.headers), for_the_log]).encode())
        file.write(b"\n")
        file.writelines(reply.iter_encoded())


answer(Path(sys.argv[1]))
os._exit(0)  # Freeing those rows one by one would take seconds.
