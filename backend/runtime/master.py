"""gunicorn's master process. It loads none of the application, since it never gives memory back."""

import json
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, NoReturn

from gunicorn.app.base import BaseApplication

if TYPE_CHECKING:
    from flask import Flask

# Half of them may be writers who wait out a stall.
HTTP_THREADS = 200
_HANDOVER = "_CLOE_MASTER"


def gunicorn_options(sockets: int) -> dict[str, object]:
    """For `cloe serve` and gunicorn.conf.py alike."""
    # A WebSocket holds no thread, but a client that long-polls does. They start only when needed.
    threads = sockets + HTTP_THREADS
    return {
        "workers": 1,
        "worker_class": "backend.api.http.web_worker.WebWorker",
        "threads": threads,
        "worker_connections": threads * 3,
        # Requests under way hold up a stop for this long.
        "graceful_timeout": 3,
        # On a busy machine, loading the application counts against this.
        "timeout": 120,
        "control_socket_disable": True,
    }


class Master(BaseApplication):  # type: ignore[misc]
    def __init__(self, make_app: Callable[[], "Flask"], host: str, port: int, sockets: int) -> None:
        self._make_app, self._sockets = make_app, sockets
        self._address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        super().__init__()

    def load_config(self) -> None:
        options = gunicorn_options(self._sockets) | {"bind": self._address, "loglevel": "warning"}
        for name, value in options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> "Flask":
        from backend.runtime.server import start

        return start(self._make_app())


def become_master(host: str, port: int, sockets: int) -> NoReturn:
    """Starts this same command afresh, with the same process id, to end up in `resume`."""
    os.environ[_HANDOVER] = json.dumps([host, port, sockets])
    os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])


def resume() -> None:
    """Never returns after `become_master`, and otherwise does nothing."""
    if handed := os.environ.pop(_HANDOVER, None):
        Master(_company_app, *json.loads(handed)).run()


def _company_app() -> "Flask":
    from backend.app import create_app

    return create_app()
