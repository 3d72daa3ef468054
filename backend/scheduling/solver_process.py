"""Runs the engine in a child process, so that a long or failed solve cannot stall the server.

Loading the optimiser takes longer than solving a usual day, so an idle child is kept for as
long as a planner has the board open. Work in the background has a child of its own, so that a plan
never waits for it.
"""

import atexit
import json
import logging
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import scheduler_engine
from backend.models.base import Json
from backend.scheduling.problems import parsed
from scheduler_engine import Plan, solve

log = logging.getLogger(__name__)

FALLBACK_ALGORITHM = "experience"
GRACE_SECONDS = 15
CHILD_COMMAND = [sys.executable, "-m", "backend.scheduling.solver_child"]
_GLANCE_SECONDS = 0.25
# After a larger day, a child would sit on the memory.
_MOST_ORDERS_TO_STAY = 300
# An open board asks at least once a minute.
LINGER_SECONDS = 90
# Long enough for the next solve of a series.
_BACKGROUND_LINGER_SECONDS = 10

Watcher = Callable[[Json | None], None]
"""Called a few times a second, with any new progress. It stops the solve by raising."""


@dataclass(frozen=True)
class Solved:
    plan: Plan
    fell_back: bool = False


class _Child:
    def __init__(self, *options: str) -> None:
        self.process = subprocess.Popen(
            [*CHILD_COMMAND, *options],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=Path(scheduler_engine.__file__).parents[1],
            # Ctrl-C is for the server, which then ends its child.
            process_group=0,
        )
        self._expiry: threading.Timer | None = None
        self._background = "--background" in options

    def linger(self) -> None:
        """Ends it if it is still idle in a while."""
        if self._expiry:
            self._expiry.cancel()
        seconds = _BACKGROUND_LINGER_SECONDS if self._background else LINGER_SECONDS
        self._expiry = threading.Timer(seconds, self._end_if_idle)
        self._expiry.daemon = True
        self._expiry.start()

    def _end_if_idle(self) -> None:
        with _idle_lock:
            if self in (idle := _idle_for(self._background)):
                idle.pop().end()

    def ask(self, request: Json, patience_seconds: float, watch: Watcher | None) -> Plan:
        lines: queue.SimpleQueue[Json] = queue.SimpleQueue()
        # A child that hangs may never read, so writing waits on the other thread too.
        threading.Thread(target=self._converse, args=(request, lines), daemon=True).start()
        deadline = time.monotonic() + patience_seconds
        while time.monotonic() < deadline:
            line: Json = {}
            with suppress(queue.Empty):
                line = lines.get(timeout=_GLANCE_SECONDS)
            if "plan" in line:
                return cast(Plan, line["plan"])
            if "ended" in line:
                raise ChildProcessError("The solver ended without a plan")
            if watch:
                watch(line.get("progress"))
        raise TimeoutError("The solver overran its time limit")

    def _converse(self, request: Json, lines: queue.SimpleQueue[Json]) -> None:
        assert self.process.stdin and self.process.stdout
        with suppress(OSError, ValueError):
            print(json.dumps(request), file=self.process.stdin, flush=True)
            for text in self.process.stdout:
                lines.put(line := dict(json.loads(text)))
                if "plan" in line:
                    return
        lines.put({"ended": True})

    def end(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:
            pass


_idle: list[_Child] = []
_idle_in_background: list[_Child] = []
_idle_lock = threading.Lock()


def _idle_for(background: bool) -> list[_Child]:
    return _idle_in_background if background else _idle


def warm_up() -> None:
    """Has a child ready before a planner asks for a plan."""
    with _idle_lock, suppress(OSError):
        if not _idle:
            _idle.append(_Child("--warm"))
        _idle[0].linger()


@atexit.register
def end_idle_child() -> None:
    for background in (False, True):
        if child := _take_idle(_idle_for(background)):
            child.end()


def solve_apart(
    problem: Json,
    algorithm: str,
    time_limit: float,
    watch: Watcher | None = None,
    background: bool = False,
) -> Solved:
    """If the child dies or overruns, the day still gets the paper's plan."""
    checked = parsed(problem)
    request = {"problem": problem, "algorithm": algorithm, "time_limit": time_limit}
    child = _take_idle(idle := _idle_for(background))
    try:
        # Loading the optimiser must not use up the time limit.
        options = {"--warm": algorithm == "optimal", "--background": background}
        child = child or _Child(*(option for option, wanted in options.items() if wanted))
        plan = child.ask(request, time_limit + GRACE_SECONDS, watch)
        with _idle_lock:
            if not idle and len(checked.orders) <= _MOST_ORDERS_TO_STAY:
                child.linger()
                idle.append(child)
                child = None
        return Solved(plan)
    except OSError:
        log.exception("The solver's process failed")
    finally:
        if child:
            child.end()
    return Solved(solve(checked, FALLBACK_ALGORITHM), fell_back=True)


def _take_idle(idle: list[_Child]) -> _Child | None:
    with _idle_lock:
        child = idle.pop() if idle else None
    if child and child.process.poll() is not None:
        child.end()
        return None
    return child
