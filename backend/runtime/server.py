"""The background threads of a web process."""

import gc
import resource
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from flask import Flask

from backend.api.http import switchboard
from backend.api.http.relay import relay
from backend.runtime.garbage import collect_less_often
from backend.runtime.logs import start_logging
from backend.runtime.worker import Worker

_FILES_BESIDE_SOCKETS = 4096


def start(app: Flask) -> Flask:
    """Call it in the process that serves, after any fork."""
    start_logging()
    # Or each full collection would stop every thread to walk the loaded libraries.
    gc.freeze()
    collect_less_often()
    # A writer gives way at each statement, and must not wait 5 ms each time behind a reader.
    sys.setswitchinterval(0.001)
    _allow_open_files(app.config["CLOE"].max_sockets + _FILES_BESIDE_SOCKETS)
    _hang_up_at_a_stop()
    relay(app).start()
    if app.config["CLOE"].scheduler:
        Worker(app).start()
    return app


def _allow_open_files(wanted: int) -> None:
    """A shell's usual limit is below the cap on sockets."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if hard != resource.RLIM_INFINITY:
        wanted = min(wanted, hard)
    if soft != resource.RLIM_INFINITY and soft < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def _hang_up_at_a_stop() -> None:
    """Before gunicorn waits for its requests, of which a long poll is one."""

    def stop(then: Callable[..., object], *signalled: object) -> None:
        switchboard.hang_up_all()
        then(*signalled)

    if threading.current_thread() is threading.main_thread():
        for each in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT):
            if callable(theirs := signal.getsignal(each)):
                signal.signal(each, partial(stop, theirs))
