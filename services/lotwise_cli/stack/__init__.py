"""The whole service on one machine, for `serve` and `demo`."""

import sys

from lotwise_cli.errors import Failure

if sys.platform == "win32":  # Said here, before an import of gunicorn or fcntl fails.
    raise Failure("Lotwise's service runs on Linux and macOS. On Windows, install it in WSL.")
