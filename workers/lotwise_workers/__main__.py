"""How a worker starts a worker process: `python -m lotwise_workers NAME`."""

import gc
import signal
import sys

signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the worker, which passes it on.

# The collector's passes would add a sixth to the time that loading takes, and find nothing.
gc.disable()

from lotwise.driver import pipeline  # noqa: E402
from lotwise_workers.process import run_process  # noqa: E402

pipeline.warm_up()
gc.freeze()
gc.enable()
run_process(sys.argv[1])
