"""The background threads of a web process."""

import gc
import sys

from flask import Flask

from backend.api.http.relay import relay
from backend.runtime.garbage import collect_less_often
from backend.runtime.logs import start_logging
from backend.runtime.worker import Worker


def start(app: Flask) -> Flask:
    """Call it in the process that serves, after any fork."""
    start_logging()
    # Or each full collection would stop every thread to walk the loaded libraries.
    gc.freeze()
    collect_less_often()
    # A writer gives way at each statement, and must not wait 5 ms each time behind a reader.
    sys.setswitchinterval(0.001)
    relay(app).start()
    if app.config["CLOE"].scheduler:
        Worker(app).start()
    return app
