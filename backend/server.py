"""Running the application under gunicorn."""

import gc

from flask import Flask
from gunicorn.app.base import BaseApplication

from backend.api.relay import relay
from backend.logs import start_logging
from backend.models.base import db
from backend.worker import Worker

# Each socket holds a thread, so these are what is left for HTTP when the sockets are full.
HTTP_THREADS = 100


def start(app: Flask) -> Flask:
    """Starts the background threads. Call it in the process that serves, after any fork."""
    start_logging()
    # Or each full collection would stop every thread to walk the loaded libraries.
    gc.freeze()
    relay(app).start()
    if app.config["CLOE"].scheduler:
        Worker(app).start()
    return app


class Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, app: Flask, host: str, port: int) -> None:
        self._app = app
        self._address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
        with app.app_context():
            # A connection must not cross the fork.
            db.engine.dispose()
        super().__init__()

    def load_config(self) -> None:
        threads = self._app.config["CLOE"].max_sockets + HTTP_THREADS
        options = {
            "bind": self._address,
            "workers": 1,
            "worker_class": "gthread",
            "threads": threads,
            "worker_connections": threads * 3,
            # Open sockets hold up a stop for this long.
            "graceful_timeout": 3,
            "loglevel": "warning",
            "control_socket_disable": True,
        }
        for name, value in options.items():
            if name in self.cfg.settings:
                self.cfg.set(name, value)

    def load(self) -> Flask:
        return start(self._app)
