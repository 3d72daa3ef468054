"""The solver's process. Each line in is a call of `solve`. Out come progress, then the plan."""

import json
import os
import signal
import sys
from dataclasses import asdict
from importlib import import_module

from scheduler_engine import solve
from scheduler_engine.deadline import PROGRAMME

_NICENESS, _BACKGROUND_NICENESS = 5, 15


def _say(**line: object) -> None:
    print(json.dumps(line), flush=True)


def serve() -> None:
    """Ends when the server does, since its input then closes."""
    # With no traceback, if the server was killed while it worked.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # Drivers' taps come first, and then the plan that a planner waits for.
    os.nice(_BACKGROUND_NICENESS if "--background" in sys.argv else _NICENESS)
    if "--warm" in sys.argv:
        # All that a small day needs. For a large one, the load is little beside the solve.
        import_module(PROGRAMME)
    for request in sys.stdin:
        _say(plan=solve(**json.loads(request), on_progress=lambda now: _say(progress=asdict(now))))


if __name__ == "__main__":
    serve()
