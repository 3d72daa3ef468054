"""Real processes for tests: `cloe serve`, `cloe worker`, and a Redis or PostgreSQL of their own."""

import os
import queue
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import requests
import socketio

from tests.support import forks
from tests.support.live import PATIENCE_SECONDS, ROOT, environment, free_port


class Process:
    """Runs in a group of its own, so that stopping it stops its children too."""

    def __init__(self, command, port=None, **options):
        self.command, self.port, self.options = list(map(str, command)), port, options
        self.url = f"http://127.0.0.1:{port}"
        self._output = tempfile.NamedTemporaryFile("a+")  # noqa: SIM115
        self.process = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()
        self._output.close()

    def _spawn(self):
        return subprocess.Popen(
            self.command,
            stdout=self._output,
            stderr=self._output,
            start_new_session=True,
            **self.options,
        )

    def start(self):
        self.process = self._spawn()
        deadline = time.monotonic() + 2 * PATIENCE_SECONDS
        while self.port and not self._answers():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.stop()
                raise AssertionError(f"{self.command} did not start:\n{self.output}")
            time.sleep(0.05)
        return self

    def stop(self, how=signal.SIGKILL):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, how)
        self.process.wait()

    @property
    def output(self):
        self._output.seek(0)
        return self._output.read()

    def _answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Server(Process):
    def __init__(self, config, command=None, **settings):
        port = free_port()
        command = command or ["backend", "serve", "--port", "{port}"]
        arguments = [sys.executable, "-m", *(part.format(port=port) for part in command)]
        super().__init__(arguments, port, cwd=ROOT, env=environment(config) | settings)

    def _answers(self):
        with suppress(requests.RequestException):
            return requests.get(f"{self.url}/healthz", timeout=PATIENCE_SECONDS).ok

    def call(self, token, method, path, **options):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        url = f"{self.url}/api/v1{path}"
        return requests.request(method, url, headers=headers, timeout=90, **options)


class QuickServer(Server):
    """The same gunicorn and application, for a test that is not about how `cloe serve` starts."""

    def _spawn(self):
        streams = (os.devnull, self._output.name, self._output.name)
        return forks.Fork(forks.server, [self.port], streams, **self.options)


def worker(config):
    return Process([sys.executable, "-m", "backend", "worker"], cwd=ROOT, env=environment(config))


def own_redis():
    port = free_port()
    redis = Process(["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""], port)
    redis.url = f"redis://127.0.0.1:{port}/0"
    return redis


class _PostgreSQL(Process):
    def _answers(self):
        ready = ["pg_isready", "-q", "-h", "127.0.0.1", "-p", str(self.port)]
        return subprocess.run(ready).returncode == 0

    def stop(self, how=signal.SIGQUIT):
        """As abrupt as a crash, but its children, which leave the group, end too."""
        super().stop(how)


@contextmanager
def own_postgresql():
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    with tempfile.TemporaryDirectory() as folder:
        # PostgreSQL refuses to run as root.
        options = {"cwd": folder, "user": "postgres" if os.geteuid() == 0 else None}
        if options["user"]:
            shutil.chown(folder, options["user"])
        create = [initdb, "-D", "data", "-U", "cloe", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(create, check=True, capture_output=True, **options)
        port = free_port()
        run = [Path(initdb).with_name("postgres"), "-D", "data", "-p", port, "-k", folder]
        with _PostgreSQL([*run, "-h", "127.0.0.1"], port, **options) as server:
            server.url = f"postgresql://cloe@127.0.0.1:{port}/postgres"
            yield server


class Screen:
    """A real WebSocket client that keeps the hints it is sent."""

    def __init__(self, url, **auth):
        self.hints = queue.Queue()
        self.socket = socketio.Client(reconnection=False, handle_sigint=False)
        self.socket.on("changed", self.hints.put)
        self.socket.connect(url, auth=auth, transports=["websocket"], wait_timeout=PATIENCE_SECONDS)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        # A polite close waits three seconds for an answer.
        if self.socket.connected:
            self.socket.eio.ws.abort()

    def next_hint(self, topic):
        while (hint := self.hints.get(timeout=PATIENCE_SECONDS))["topic"] != topic:
            pass
        return hint
