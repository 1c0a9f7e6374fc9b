"""Wraps the engine's steps in a worker's processes, so that a test can make them hang or crash.

Python imports this at start-up from the PYTHONPATH that `Cluster` gives its workers. A file in the
folder SABOTAGE, named after a step, says what happens on entering that step. Every entry is
noted, so an order that means nothing else, such as "watch", starts a new count.
"""

import gc
import os
import resource
import signal
import sys
import time
from pathlib import Path


def order_for(step):
    try:
        return Path(os.environ["SABOTAGE"], step).read_text()
    except FileNotFoundError:
        return None


def is_held(order, stop, seconds):
    if order == "take long":
        return not stop()
    if order == "take 1.9 s":
        return not stop() and seconds < 1.9
    return order in ("hang", f"hang in {os.getpid()}")


def sabotaged(step, real):
    def run(*args, **kwargs):
        order, stop = order_for(step), kwargs.get("stop", lambda: False)
        with Path(os.environ["SABOTAGE"], f"{step}.entered").open("a") as entries:
            entries.write(f"{os.getpid()}\n")
        if order == "raise":
            raise RuntimeError("the secret recipe went wrong")
        if order == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        if order == "exhaust memory":
            limits = resource.getrlimit(resource.RLIMIT_AS)
            resource.setrlimit(resource.RLIMIT_AS, (2**34, limits[1]))
            try:
                bytearray(2**35)
            finally:
                resource.setrlimit(resource.RLIMIT_AS, limits)
        entered = time.monotonic()
        while is_held(order_for(step), stop, time.monotonic() - entered):
            time.sleep(0.02)
        return real(*args, **kwargs)

    return run


if "lotwise_workers" in sys.orig_argv:
    gc.disable()  # As the worker process is about to, until it has loaded.
    from lotwise.driver import pipeline

    for name in ("prepare", "evaluate", "reduce"):
        setattr(pipeline, name, sabotaged(name, getattr(pipeline, name)))
