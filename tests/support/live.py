"""Real servers and commands for tests."""

import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path

from werkzeug.serving import make_server

from backend.api.http.relay import relay
from backend.company import hints
from backend.models.base import db
from backend.notifications import outbox
from backend.notifications.courier import Courier
from backend.runtime.loops import Loop
from tests.support import forks

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 30


@contextmanager
def serving(app):
    """Serves from threads, so the test's clock holds. The test calls scheduled work itself."""
    server = make_server("127.0.0.1", 0, app, threaded=True)
    loops = [relay(app), Loop("courier", app, Courier().pump, outbox.queued, 0.2)]
    threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
    for loop in loops:
        loop.start()
    try:
        yield f"http://127.0.0.1:{server.port}"
    finally:
        server.shutdown()
        for loop in loops:
            loop.stop()
        del app.extensions[hints.IN_MEMORY]


def eventually(look):
    """Returns the first true value that `look` gives."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (seen := look()):
        assert time.monotonic() < deadline, "It did not happen"
        time.sleep(0.05)
        db.session.rollback()
    return seen


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def environment(config):
    """What a `cloe` process needs to open the same company."""
    settings = {
        "CLOE_DATA": str(config.data_dir),
        "CLOE_DATABASE_URL": config.database_url or "",
        "CLOE_REDIS_URL": config.redis_url or "",
        "CLOE_PUSH_SERVICES": " ".join(config.push_services),
    }
    return {name: value for name, value in os.environ.items() if "CLOE_" not in name} | settings


def cloe(config, *arguments, stdin=None):
    """Runs the command in a process of its own."""
    if not forks.can_fork(env := environment(config)):
        return cloe_afresh(config, *arguments, stdin=stdin)
    arguments = list(map(str, arguments))
    with tempfile.TemporaryDirectory() as folder:
        streams = [Path(folder, name) for name in ("in", "out", "err")]
        for stream, text in zip(streams, (stdin or "", "", ""), strict=True):
            stream.write_text(text)
        status = forks.Fork(forks.command, arguments, streams, ROOT, env).wait()
        return subprocess.CompletedProcess(arguments, status, *map(Path.read_text, streams[1:]))


def cloe_afresh(config, *arguments, stdin=None):
    """In a new interpreter, and through real pipes, which takes seconds."""
    return subprocess.run(
        [sys.executable, "-m", "backend", *map(str, arguments)],
        input=stdin,
        capture_output=True,
        text=True,
        cwd=ROOT,
        env=environment(config),
    )
