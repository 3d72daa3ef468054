"""A background thread that repeats one step."""

import logging
import threading
from collections.abc import Callable

from flask import Flask

log = logging.getLogger(__name__)

_PAUSE_AFTER_FAULT_SECONDS = 2


class Loop(threading.Thread):
    """Steps when woken by this process, and on a timer for what other processes wrote."""

    def __init__(
        self,
        name: str,
        app: Flask,
        step: Callable[[], None],
        wake: threading.Event,
        every_seconds: float,
    ) -> None:
        super().__init__(name=name, daemon=True)
        self._app, self._step, self._wake, self._every_seconds = app, step, wake, every_seconds
        self._stopping = threading.Event()

    def run(self) -> None:
        while not self._stopping.is_set():
            self._wake.clear()
            try:
                with self._app.app_context():
                    self._step()
            except Exception:
                log.exception("The %s failed and will try again", self.name)
                self._stopping.wait(_PAUSE_AFTER_FAULT_SECONDS)
            self._wake.wait(self._every_seconds)

    def stop(self) -> None:
        self._stopping.set()
        self._wake.set()
        self.join()
