"""Real processes that start at once, as forks of one that has already loaded the libraries."""

import multiprocessing
import os
import sys

_FORKS = multiprocessing.get_context("forkserver")
# Of the product, only what opens a company, so that a command which lacks an import still fails.
_FORKS.set_forkserver_preload(
    ["backend.cli", "backend.runtime.store", "apiflask", "flask_socketio", "psycopg", __name__]
)


def _interpreter_settings(environment):
    read_at_start = ("PYTHON", "LANG", "LC_", "TZ")
    return {name: value for name, value in environment.items() if name.startswith(read_at_start)}


_AT_FIRST = _interpreter_settings(os.environ)


def can_fork(environment):
    """Not where a test has set something that only a new interpreter would read."""
    return _interpreter_settings(environment) == _AT_FIRST


class Fork:
    """Calls `work` in a process and a session of its own. `streams` names three files."""

    def __init__(self, work, arguments, streams, cwd, env):
        self._process = _FORKS.Process(target=_enter, args=(work, arguments, streams, cwd, env))
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def wait(self):
        try:
            self._process.join()
        finally:
            # An interrupted test must leave nothing running.
            self._process.kill()
        return self.poll()


def _enter(work, arguments, streams, cwd, env):
    os.setsid()
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(env)
    for number, path in enumerate(streams):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND if number else os.O_RDONLY), number)
    sys.stdin = open(0, closefd=False)  # noqa: SIM115
    work(*arguments)


def command(*arguments):
    from backend.__main__ import main

    sys.argv[1:] = arguments
    main()


def server(port):
    """What `cloe serve` becomes, once it has greeted its user."""
    from backend.app import create_app
    from backend.config import Config
    from backend.runtime.garbage import collect_less_often
    from backend.runtime.master import Master

    collect_less_often()
    Master(create_app, "127.0.0.1", port, Config.from_environment().max_sockets).run()
