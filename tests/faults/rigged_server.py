"""The real server, rigged to be killed at a chosen point of a request, however busy the machine.

A request passes a point at each statement that writes, at their commit and just before its answer.
"""

import os
import signal
import tempfile
import threading
from collections import Counter
from pathlib import Path

from flask import has_request_context, request, request_finished
from sqlalchemy import Engine, event

from tests.support import forks
from tests.support.processes import QuickServer

NAME, KILL_AT = "X-Soak-Name", "X-Soak-Kill-At"
"""Headers: a word for the request, and the point and the seconds after it at which to kill."""


class RiggedServer(QuickServer):
    def _spawn(self):
        self._trace = tempfile.NamedTemporaryFile("r")  # noqa: SIM115
        streams = (os.devnull, self._output.name, self._output.name)
        return forks.Fork(_serve, [self.port, self._trace.name], streams, **self.options)

    def __exit__(self, *_):
        self.log = self.output
        super().__exit__()
        with self._trace:
            self.points = Counter(self._trace.read().split())
            """How many each request had passed, by its name."""


def _serve(port, trace_path):
    trace, passed = Path(trace_path).open("ab", buffering=0), Counter()  # noqa: SIM115

    def pass_point(*_, response=None):
        if not (has_request_context() and (name := request.headers.get(NAME))):
            return
        trace.write(f"{name}\n".encode())
        passed[name] += 1
        if aim := request.headers.get(KILL_AT):
            point, seconds = map(float, aim.split())
            if response is not None:
                _kill()
            elif passed[name] == point:
                # From another thread, so that it can fall inside a statement or a commit.
                threading.Timer(seconds, _kill).start()

    @event.listens_for(Engine, "after_cursor_execute")
    def _(connection, _cursor, statement, *_):
        writes = statement.lstrip().startswith(("INSERT", "UPDATE", "DELETE"))
        if writes and not _on_copies(connection):
            connection.info["wrote"] = True
            pass_point()

    @event.listens_for(Engine, "commit")
    def _(connection):
        if connection.info.pop("wrote", False):
            pass_point()

    request_finished.connect(pass_point)
    forks.server(port)


def _on_copies(connection):
    """A long import is first drafted on copies of the tables, perhaps several times."""
    # Only `rehearsal.on_copies` listens for this.
    return bool(connection.dispatch.rollback_savepoint)


def _kill():
    os.killpg(0, signal.SIGKILL)
